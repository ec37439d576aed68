import * as vscode from 'vscode';
import { t } from '../../base/messages';
import type { Watch } from '../../debug/protocol/requests';
import type { Sessions } from '../session/sessions';
import { stopsTree, watchId } from '../trees/stops';
import { LabView } from './lab-view';
import { registerRowCommands } from './row-commands';

export function registerStopsView(context: vscode.ExtensionContext, sessions: Sessions): LabView {
  const view = new LabView('stops');
  const watches = () => sessions.followed?.watches ?? [];
  const without = (watch: Watch) => watches().filter((other) => watchId(other) !== watchId(watch));

  const update = () => {
    const enabled = new Set(
      functionBreakpoints().flatMap((breakpoint) => (breakpoint.enabled ? [breakpoint.functionName] : [])),
    );
    const nodes = stopsTree(enabled, watches());
    const ticked = nodes.flatMap(({ checked, label }) => (checked ? [label] : []));
    view.show({ roots: () => nodes });
    // The view is usually collapsed, and then only its title can explain why a lab keeps stopping.
    view.tree.title = ticked.length > 0 ? t('Stop At: {0}', ticked.join(', ')) : t('Stop At');
  };

  const add = async (watch: Watch | undefined) => {
    if (!watch) return;
    await sessions.setWatches([...without(watch), watch]);
    await vscode.commands.executeCommand('memory-lab.stops.focus', { preserveFocus: true });
  };

  context.subscriptions.push(
    view,
    sessions.onDidChange(update),
    vscode.debug.onDidChangeBreakpoints(update),
    view.tree.onDidChangeCheckboxState(({ items }) => {
      for (const [{ node }, state] of items) stopAtEvery(node.id, state === vscode.TreeItemCheckboxState.Checked);
    }),
  );
  registerRowCommands(context, {
    breakOnWrite: (node) => add(node.bytes && { kind: 'write', ...node.bytes }),
    breakWhenFreed: (node) => add(node.freed),
    removeWatch: (node) => node.watch && sessions.setWatches(without(node.watch)),
  });
  update();
  return view;
}

/** Sets or clears the function breakpoint on a group of built-ins, such as `alloc`. */
export function stopAtEvery(group: string, on: boolean): void {
  const old = functionBreakpoints().filter(({ functionName }) => functionName === group);
  if (on && old.some(({ enabled }) => enabled)) return;
  vscode.debug.removeBreakpoints(old);
  if (on)
    vscode.debug.addBreakpoints([new vscode.FunctionBreakpoint(group, true, old[0]?.condition, old[0]?.hitCondition)]);
}

function functionBreakpoints(): vscode.FunctionBreakpoint[] {
  return vscode.debug.breakpoints.filter((breakpoint) => breakpoint instanceof vscode.FunctionBreakpoint);
}
