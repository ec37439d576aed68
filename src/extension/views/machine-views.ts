import * as vscode from 'vscode';
import { t } from '../../base/messages';
import { changesBetween } from '../../model/changes';
import { stopSentences } from '../../model/session-state';
import type { Focus } from '../../model/snapshot';
import type { LabSession } from '../session/lab-session';
import type { Sessions } from '../session/sessions';
import { chainsTree, damageReport } from '../trees/chains';
import { framesTree } from '../trees/frames';
import { MACHINE_VIEWS, viewOf, viewsInUse, type MachineView } from '../trees/layout';
import type { Moment } from '../trees/node';
import { lookUpAddress, pageTablesTree } from '../trees/page-tables';
import { poolsTree } from '../trees/pools';
import { LabView } from './lab-view';

const BEFORE_ANY_SESSION: readonly MachineView[] = ['chains'];

/** Chains, Frames, Page Tables and Pools, kept up to date with the followed session. */
export class MachineViews {
  readonly views: Readonly<Record<MachineView, LabView>> = {
    chains: new LabView('chains'),
    frames: new LabView('frames'),
    pageTables: new LabView('pageTables'),
    pools: new LabView('pools'),
  };
  /** Those in the side bar, from the top down. */
  shown = BEFORE_ANY_SESSION;
  /** Those that a session has needed. They stay, so that a step back past `boot` does not reshuffle the side bar. */
  private readonly needed = new WeakMap<LabSession, Set<MachineView>>();
  private readonly hadPoolsOpened = new WeakSet<LabSession>();
  /** The address last translated in a session. */
  private readonly asked = new WeakMap<LabSession, number>();

  constructor(
    context: vscode.ExtensionContext,
    private readonly sessions: Sessions,
  ) {
    context.subscriptions.push(
      ...Object.values(this.views),
      sessions.onDidChange(() => {
        this.update();
        for (const name of this.shown) this.bringIntoSight(name);
      }),
    );
    for (const name of MACHINE_VIEWS) this.views[name].tree.onDidChangeVisibility(() => this.bringIntoSight(name));
  }

  async revealNode(focus: Focus): Promise<void> {
    const session = this.sessions.followed;
    if (!session) return;
    const name = viewOf(focus, session.state.snapshot);
    await this.arrange(session, name);
    await this.views[name].select(focus);
  }

  /** Says what the address translates to, and selects its PTE, or its PDE where the walk ends there. */
  async translate(address: number): Promise<void> {
    const session = this.sessions.running();
    const found = lookUpAddress(session.state.snapshot, address);
    if (!found) return;
    this.asked.set(session, address);
    this.update();
    if (found.focus) await this.revealNode(found.focus);
  }

  private update(): void {
    const session = this.sessions.followed;
    if (!session) return;
    const { snapshot, hex, inUse, decision, where } = session.state;
    const { focus } = snapshot;
    const moment: Moment = { snapshot, hex, inUse, changes: changesBetween(session.previous?.snapshot, snapshot) };
    const asked = this.asked.get(session);
    const answer = asked === undefined ? undefined : lookUpAddress(snapshot, asked);
    const trees = {
      chains: () => chainsTree(moment),
      frames: () => framesTree(moment),
      pageTables: () => pageTablesTree(moment, asked),
      pools: () => poolsTree(moment),
    };
    const remarks: Partial<Record<MachineView, string[]>> = {
      chains: damageReport(moment),
      // During a decision, the answer would reveal the end of a walk that is only half done.
      pageTables: answer && decision === undefined ? [answer.text] : [],
    };
    void this.arrange(session).then(() => this.unfoldPools(session));
    const narrator = this.shown.find((name) => this.views[name].tree.visible) ?? this.shown[0];
    for (const name of MACHINE_VIEWS) {
      const own = remarks[name] ?? [];
      // Each sentence leaves less room for rows, and History already shows what a call returned.
      const isCrowded = own.length > 0 || session.state.cause !== undefined;
      const told = isCrowded && where?.kind !== 'end' ? { ...session.state, where: undefined } : session.state;
      const sentences = [...(name === narrator ? stopSentences(told) : []), ...own];
      this.views[name].show({
        roots: trees[name],
        focus: this.focusIn(name),
        message: sentences.length > 0 ? sentences.join(' ') : undefined,
        description: session.ended ? t('ended') : undefined,
      });
    }
    void vscode.commands.executeCommand('setContext', 'memory-lab.insideCall', focus !== undefined);
  }

  private async arrange(session: LabSession, ...wanted: MachineView[]): Promise<void> {
    if (!session.hasState) return;
    const needed = new Set([...(this.needed.get(session) ?? []), ...viewsInUse(session.state.snapshot), ...wanted]);
    this.needed.set(session, needed);
    const before = this.shown;
    this.shown = needed.size > 0 ? MACHINE_VIEWS.filter((name) => needed.has(name)) : ['chains'];
    // When a view is hidden, VS Code gives its room to History. It divides the room again only when a view appears.
    if (before.some((name) => !this.shown.includes(name))) void showInSideBar('none');
    await showInSideBar(this.shown.join(' '));
  }

  /** Pools starts folded, to leave room for Page Tables. It opens the first time that a step goes into a pool. */
  private async unfoldPools(session: LabSession): Promise<void> {
    if (!this.focusIn('pools') || this.hadPoolsOpened.has(session)) return;
    if (!this.shown.some((name) => this.views[name].tree.visible)) return;
    this.hadPoolsOpened.add(session);
    await this.views.pools.open();
  }

  private focusIn(name: MachineView): Focus | undefined {
    const snapshot = this.sessions.followed?.state.snapshot;
    return snapshot?.focus && viewOf(snapshot.focus, snapshot) === name ? snapshot.focus : undefined;
  }

  private bringIntoSight(name: MachineView): void {
    const inUse = name === 'chains' ? this.sessions.followed?.state.inUse : undefined;
    void this.views[name].bringIntoSight(this.focusIn(name), inUse);
  }
}

function showInSideBar(names: string): Thenable<unknown> {
  return vscode.commands.executeCommand('setContext', 'memory-lab.views', names);
}
