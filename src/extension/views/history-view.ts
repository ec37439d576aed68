import * as vscode from 'vscode';
import { t } from '../../base/messages';
import { presentCall } from '../../model/session-state';
import { registerCommands } from '../commands';
import type { LabSession } from '../session/lab-session';
import type { Sessions } from '../session/sessions';
import { CallCache, keptCalls } from '../trees/call-cache';
import { historyTree, type CallSource } from '../trees/history';
import { LabView } from './lab-view';

export function registerHistoryView(context: vscode.ExtensionContext, sessions: Sessions): LabView {
  const view = new LabView('history');
  let cached: { readonly key: string; readonly cache: CallCache } | undefined;

  const showPresent = () => {
    const state = sessions.followed?.state;
    if (state) void view.bringIntoSight({ kind: 'call', call: presentCall(state) });
  };

  const sourceFor = (session: LabSession): CallSource => {
    const { era, hex, calls } = session.state;
    if (session.ended) return keptCalls(session.lastCalls, calls);
    const key = [session.debug.id, session.restarts, era, hex].join();
    if (cached?.key !== key) {
      const fetch = async (first: number, count: number) =>
        (await session.request('memoryLab/history', { first, count })).calls;
      cached = { key, cache: new CallCache(fetch, () => view.refresh()) };
    }
    return cached.cache;
  };

  context.subscriptions.push(
    view,
    view.tree.onDidChangeVisibility(showPresent),
    sessions.onDidChange(() => {
      const session = sessions.running();
      const { state, ended } = session;
      const position = { ...state, canTravel: state.canTravel && !ended };
      const present = presentCall(state);
      view.show({
        roots: () => (session.hasState ? historyTree(position, sourceFor(session)) : []),
        description: ended ? t('ended') : t('{0} of {1}', present, Math.max(present, state.calls)),
      });
      showPresent();
    }),
  );
  registerCommands(context, {
    goToCall: async (given?: unknown) => {
      const session = sessions.running();
      const call = typeof given === 'number' ? given : await askCall(session.state.calls);
      if (call !== undefined) await session.request('memoryLab/travel', { call });
    },
  });
  return view;
}

async function askCall(calls: number): Promise<number | undefined> {
  const read = (text: string) => (/^\s*\d+\s*$/.test(text.normalize('NFKC')) ? Number(text.normalize('NFKC')) : NaN);
  const prompt = t('The number of a kernel call, from 0 (the start) to {0}', calls);
  const answer = await vscode.window.showInputBox({
    prompt,
    validateInput: (text) => (read(text) <= calls ? undefined : prompt),
  });
  return answer === undefined ? undefined : read(answer);
}
