import { changesBetween } from '../../src/model/changes';
import { runLab } from '../support/lab';

/** The machine after `setUp` and then `step`, with what `step` changed. */
export async function momentAfter(setUp, step = '', hex = true) {
  const before = (await runLab(setUp)).snapshot;
  const { snapshot } = await runLab(`${setUp}\n${step}`);
  return { snapshot, changes: changesBetween(before, snapshot), hex };
}

export const said = ({ label, description, mark }) =>
  [label, description, mark && `[${mark}]`].filter(Boolean).join(' ');

/** The node that these labels, or their beginnings, lead to. */
export function nodeAt(nodes, label, ...rest) {
  const node = nodes.find((one) => one.label === label) ?? nodes.find((one) => one.label.startsWith(label));
  if (!node) throw new Error(`no "${label}" among: ${nodes.map(said).join(' | ')}`);
  return rest.length > 0 ? nodeAt(node.children(), ...rest) : node;
}

/** The rows below that node. */
export const rowsAt = (nodes, ...path) =>
  nodeAt(nodes, ...path)
    .children()
    .map(said);

/** The labels from the root to the row that holds what is sought. */
export function pathTo(nodes, sought) {
  const node = nodes.find((one) => one.holds?.(sought));
  return node ? [node.label, ...pathTo(node.children?.() ?? [], sought)] : [];
}

export function everyNode(nodes) {
  return nodes.flatMap((node) => [node, ...everyNode(node.children?.() ?? [])]);
}
