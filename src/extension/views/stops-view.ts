import * as vscode from 'vscode';
import { t } from '../../base/messages';
import type { Watch } from '../../debug/protocol/requests';
import { stopFilters } from '../../model/stop-filters';
import type { Sessions } from '../session/sessions';
import type { StopBox } from '../session/stop-boxes';
import type { TreeNode } from '../trees/node';
import { stopsTree, watchId } from '../trees/stops';
import { LabView } from './lab-view';
import { registerRowCommands } from './row-commands';

export function registerStopsView(context: vscode.ExtensionContext, sessions: Sessions): LabView {
  const view = new LabView('stops');
  const watches = () => sessions.followed?.watches ?? [];
  const without = (watch: Watch) => watches().filter((other) => watchId(other) !== watchId(watch));

  let drawn = '';
  const update = () => {
    const nodes = stopsTree((id) => sessions.boxes.box(id), watches());
    const ticked = stopFilters().flatMap(({ id, isOn }) => (!isOn && sessions.boxes.box(id).ticked ? [id] : []));
    // A click on a box is lost while the rows are drawn, so a step that changes nothing here draws nothing.
    if (drawn === JSON.stringify(nodes)) return;
    drawn = JSON.stringify(nodes);
    view.show({ roots: () => nodes });
    // The view is usually collapsed, and then only its title can explain why a lab keeps stopping.
    view.tree.title = ticked.length > 0 ? t('Stop At: {0}', ticked.join(', ')) : t('Stop At');
  };

  const change = (id: string, box: Partial<StopBox>) => {
    void sessions.setBox(id, { ...sessions.boxes.box(id), ...box });
    update();
  };

  const editCondition = async ({ id }: TreeNode) => {
    const example = stopFilters().find((filter) => filter.id === id)?.example ?? '';
    const condition = await vscode.window.showInputBox({
      title: t('Stop At: {0}', id),
      prompt: t('A condition, such as {0}', example),
      value: sessions.boxes.box(id).condition,
    });
    if (condition !== undefined) change(id, { ticked: true, condition: condition.trim() || undefined });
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
      for (const [{ node }, state] of items)
        change(node.id, { ticked: state === vscode.TreeItemCheckboxState.Checked });
    }),
  );
  registerRowCommands(context, {
    breakOnWrite: (node) => add(node.bytes && { kind: 'write', ...node.bytes }),
    breakWhenFreed: (node) => add(node.freed),
    editStopCondition: editCondition,
    removeWatch: (node) => node.watch && sessions.setWatches(without(node.watch)),
  });
  update();
  return view;
}
