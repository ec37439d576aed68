import type * as vscode from 'vscode';
import { t } from '../../base/messages';
import { registerCommands } from '../commands';
import type { TreeNode } from '../trees/node';
import type { Row } from './lab-view';

/** Registers the commands of a row's menu. VS Code passes them no row while it redraws the view. */
export function registerRowCommands(
  context: vscode.ExtensionContext,
  commands: Readonly<Record<string, (node: TreeNode) => unknown>>,
): void {
  for (const [name, command] of Object.entries(commands)) {
    registerCommands(context, {
      [name]: (row?: Row | null) => {
        if (!row) throw new Error(t('The view changed while its menu was open. Choose the row again.'));
        return command(row.node);
      },
    });
  }
}
