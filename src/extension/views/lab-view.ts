import * as vscode from 'vscode';
import type { Sought, TreeNode } from '../trees/node';
import { catchUpWithWindow, Pacing } from './pacing';
import { treeItem } from './tree-item';

/** A node in its place. VS Code compares rows by object identity, so each is made once for a stop. */
export class Row {
  private made: readonly Row[] | undefined;

  constructor(
    readonly node: TreeNode,
    readonly parent?: Row,
  ) {}

  get children(): readonly Row[] {
    return (this.made ??= (this.node.children?.() ?? []).map((child) => new Row(child, this)));
  }
}

export interface Content {
  readonly roots: () => readonly TreeNode[];
  /** The row to mark as the one that the algorithm is looking at. */
  readonly focus?: Sought;
  /** Sentences above the rows. */
  readonly message?: string;
  /** Beside the view's title. */
  readonly description?: string;
}

/** One of the side bar's trees. It builds nothing while it is hidden. */
export class LabView implements vscode.TreeDataProvider<Row>, vscode.Disposable {
  readonly tree: vscode.TreeView<Row>;
  private readonly changed = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  /** By id. A row that appears again after a step back is expanded as the user left it. */
  private readonly expanded = new Map<string, boolean>();
  private content: Content = { roots: () => [] };
  private built: { readonly roots: readonly Row[]; readonly focused?: Row } | undefined;
  private readonly pacing = new Pacing(() => {
    // A flat list needs no second drawing, during which a click on a check box would be lost.
    if (this.rows.roots.some(({ node }) => node.children)) this.refresh();
  });
  private wasEmpty = true;

  constructor(readonly name: string) {
    this.tree = vscode.window.createTreeView(`memory-lab.${name}`, { treeDataProvider: this });
    this.tree.onDidChangeVisibility(({ visible }) => visible && this.pacing.noteAppearing());
    this.tree.onDidExpandElement(({ element }) => this.expanded.set(element.node.id, true));
    this.tree.onDidCollapseElement(({ element }) => this.expanded.set(element.node.id, false));
  }

  show(content: Content): void {
    this.content = content;
    this.tree.message = content.message;
    this.tree.description = content.description;
    this.refresh();
  }

  refresh(): void {
    this.built = undefined;
    this.pacing.noteFetching();
    this.changed.fire(undefined);
  }

  async open(): Promise<void> {
    if (!this.tree.visible)
      await vscode.commands.executeCommand(`memory-lab.${this.name}.focus`, { preserveFocus: true });
  }

  /** Opens the view if necessary, and selects and expands the row. */
  async select(sought: Sought): Promise<void> {
    await this.open();
    await this.pacing.settled();
    await this.reveal(find(this.rows.roots, sought), true);
  }

  /** Scrolls to what is sought, or else to the changes among the open rows, or below one root. It opens no view. */
  async bringIntoSight(sought: Sought | undefined, rootId?: string): Promise<void> {
    const { content } = this;
    await this.pacing.settled();
    const tried = new Set<Row>();
    // A refresh may replace the rows while we wait, and an old row cannot be revealed. So each turn finds them again.
    while (this.isShown(content)) {
      const row = this.scrollTargets(sought, rootId).find((target) => !tried.has(target));
      if (!row) return;
      tried.add(row);
      if (await this.isStillShown(content)) await this.reveal(row, false);
    }
  }

  getChildren(row?: Row): Row[] {
    this.pacing.noteFetching();
    if (row) return [...row.children];
    const { roots } = this.rows;
    if (this.wasEmpty && roots.length > 0) this.pacing.noteAppearing();
    this.wasEmpty = roots.length === 0;
    return [...roots];
  }

  getParent(row: Row): Row | undefined {
    return row.parent;
  }

  getTreeItem(row: Row): vscode.TreeItem {
    const { node } = row;
    if (node.children && !this.expanded.has(node.id)) this.expanded.set(node.id, node.open ?? false);
    return treeItem(node, row === this.rows.focused ? 'focus' : node.mark, this.isExpanded(node));
  }

  dispose(): void {
    this.tree.dispose();
    this.changed.dispose();
  }

  private get rows() {
    if (!this.built) {
      const { focus } = this.content;
      const roots = this.content.roots().map((node) => new Row(node));
      this.built = { roots, focused: focus && find(roots, focus) };
    }
    return this.built;
  }

  /** Waits until a reveal would go out at once. VS Code opens the view for a reveal, even if the user has left it. */
  private async isStillShown(content: Content): Promise<boolean> {
    do {
      await this.pacing.settled();
      if (this.tree.visible) await catchUpWithWindow();
    } while (!this.pacing.isSettled);
    return this.isShown(content);
  }

  private isShown(content: Content): boolean {
    return this.tree.visible && content === this.content;
  }

  /** Of several changes it gives the last and then the first, so that as many as possible come into sight. */
  private scrollTargets(sought: Sought | undefined, rootId: string | undefined): Row[] {
    const { roots } = this.rows;
    const found = sought && find(roots, sought);
    if (found) return [found];
    const root = roots.find(({ node }) => node.id === rootId);
    const changes = this.openChanges(root ? [root] : roots);
    return [changes.at(-1), changes[0] ?? root].filter((row) => row !== undefined);
  }

  private isExpanded(node: TreeNode): boolean {
    return this.expanded.get(node.id) ?? node.open ?? false;
  }

  private openChanges(rows: readonly Row[]): Row[] {
    return rows.flatMap((row) => {
      const { mark } = row.node;
      if (!mark) return [];
      const below = this.isExpanded(row.node) ? this.openChanges(row.children) : [];
      return below.length > 0 ? below : [row];
    });
  }

  private async reveal(row: Row | undefined, select: boolean): Promise<void> {
    const { built } = this;
    try {
      if (row && this.isCurrent(row)) await this.tree.reveal(row, { select, expand: select, focus: false });
    } catch (error) {
      // The next stop may remove the row before VS Code reveals it.
      if (built === this.built) throw error;
    }
  }

  private isCurrent(row: Row): boolean {
    return row.parent ? this.isCurrent(row.parent) : (this.built?.roots.includes(row) ?? false);
  }
}

/** The deepest row that holds it. */
function find(rows: readonly Row[], sought: Sought): Row | undefined {
  const row = rows.find(({ node }) => node.holds?.(sought));
  return row && (find(row.children, sought) ?? row);
}
