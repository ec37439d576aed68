import * as vscode from 'vscode';

/** Registers each as `memory-lab.NAME`. What one throws is shown as it is, without VS Code's blame of the extension. */
export function registerCommands(
  context: vscode.ExtensionContext,
  commands: Readonly<Record<string, (...args: never[]) => unknown>>,
): void {
  for (const [name, command] of Object.entries(commands)) {
    const guarded = async (...args: never[]) => {
      try {
        return await command(...args);
      } catch (error) {
        void vscode.window.showErrorMessage(withoutLinks(error instanceof Error ? error.message : String(error)));
        return undefined;
      }
    };
    context.subscriptions.push(vscode.commands.registerCommand(`memory-lab.${name}`, guarded));
  }
}

/** A notification turns `[text](command:...)` into a link, and a message may quote a file's name. */
function withoutLinks(message: string): string {
  return message.replaceAll('](', ']\u200b(');
}
