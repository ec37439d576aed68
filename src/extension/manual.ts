/** The manual is in the extension, so it needs no network. */
import * as vscode from 'vscode';
import { registerCommands } from './commands';

export function registerManual(context: vscode.ExtensionContext): void {
  const page = vscode.env.language.toLowerCase() === 'zh-cn' ? 'README.zh-CN.md' : 'README.md';
  registerCommands(context, {
    openManual: () =>
      vscode.commands.executeCommand('markdown.showPreview', vscode.Uri.joinPath(context.extensionUri, 'docs', page)),
  });
}
