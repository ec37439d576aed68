import * as vscode from 'vscode';
import type { Mark, TreeNode } from '../trees/node';
import { lookOf, markUri } from './marks';

/** Its tooltip is a plain string, never Markdown, because labels hold the user's names. */
export function treeItem(node: TreeNode, mark: Mark | undefined, expanded: boolean): vscode.TreeItem {
  const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
  const look = mark && lookOf(mark);
  const said = [node.label, node.description, look && `[${look.words}]`].filter(Boolean).join(' ');
  // A leaf's icon needs no extra room, because it takes the place of the expand arrow.
  // Without an icon, a marked leaf would get a file icon.
  const isLeaf = !node.children && node.checked === undefined;
  const icon = isLeaf ? (look?.icon ?? node.icon ?? 'blank') : node.icon;
  const label: vscode.TreeItemLabel = {
    label: node.label,
    highlights: mark === 'focus' ? [[0, node.label.length]] : [],
  };
  const colour = look?.colour === undefined ? undefined : new vscode.ThemeColor(look.colour);
  const { Checked, Unchecked } = vscode.TreeItemCheckboxState;
  const item = new vscode.TreeItem(label, node.children ? (expanded ? Expanded : Collapsed) : None);
  return Object.assign(item, {
    id: node.id,
    description: node.description,
    tooltip: [said, ...(node.details ?? [])].filter(Boolean).join('\n'),
    accessibilityInformation: { label: said },
    iconPath: icon === undefined ? undefined : new vscode.ThemeIcon(icon, colour),
    resourceUri: mark && markUri(mark),
    checkboxState: node.checked === undefined ? undefined : node.checked ? Checked : Unchecked,
    contextValue: abilities(node),
    command: click(node),
  });
}

/** The words that the manifest's context menus look for. */
function abilities({ address, bytes, virtual, freed, watch, checked }: TreeNode): string {
  const present = Object.entries({ address, bytes, virtual, block: freed, watch, box: checked }).filter(
    ([, value]) => value !== undefined,
  );
  return present.map(([word]) => word).join(' ');
}

function click({ label: title, site, call }: TreeNode): vscode.Command | undefined {
  if (call !== undefined) return { title, command: 'memory-lab.goToCall', arguments: [call] };
  return site && { title, command: 'memory-lab.revealSite', arguments: [site] };
}
