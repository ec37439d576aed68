import * as vscode from 'vscode';

/** Registers each as `memory-lab.NAME`. */
export function registerCommands(
  context: vscode.ExtensionContext,
  commands: Readonly<Record<string, (...args: never[]) => unknown>>,
): void {
  for (const [name, command] of Object.entries(commands)) {
    const guarded = (...args: never[]) => showingErrors(() => command(...args));
    context.subscriptions.push(vscode.commands.registerCommand(`memory-lab.${name}`, guarded));
  }
}

/** Shows the message that `action` throws. Otherwise VS Code would report it as a fault of the extension. */
export async function showingErrors(action: () => unknown): Promise<unknown> {
  try {
    return await action();
  } catch (error) {
    void vscode.window.showErrorMessage(withoutLinks(error instanceof Error ? error.message : String(error)));
    return undefined;
  }
}

/** A notification turns `[text](command:...)` into a link, and a message may quote a file's name. */
export function withoutLinks(message: string): string {
  return message.replaceAll('](', ']\u200b(');
}
