/** At a stop in C, marks the block that a pointer is in: one that is selected in the editor, or chosen in Variables. */
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import { isCFile } from '../../model/source-files';
import { registerCommands } from '../commands';
import type { Sessions } from '../session/sessions';

/** A variable with the members that lead from it, such as `cur->next`. */
const PATH = /[A-Za-z_]\w*(?:(?:->|\.)[A-Za-z_]\w*)*/;

export function registerPointers(context: vscode.ExtensionContext, sessions: Sessions): void {
  const mark = async (expression: string): Promise<boolean> => {
    const frame = vscode.debug.activeStackItem;
    if (!(frame instanceof vscode.DebugStackFrame) || frame.session.id !== sessions.followed?.debug.id) return false;
    return (await sessions.running().request('memoryLab/mark', { expression, frameId: frame.frameId })).found;
  };
  context.subscriptions.push(
    vscode.window.onDidChangeTextEditorSelection(({ textEditor: { document, selection }, kind }) => {
      const isUsers =
        kind === vscode.TextEditorSelectionChangeKind.Mouse || kind === vscode.TextEditorSelectionChangeKind.Keyboard;
      if (!isUsers || !selection.isSingleLine || !isCFile(document.uri.path)) return;
      const range = selection.isEmpty ? pathUpTo(document, selection.active) : selection;
      // Most selections are not pointers, so an error is ignored.
      if (range) mark(document.getText(range)).catch(() => undefined);
    }),
  );
  registerCommands(context, {
    async markPointer({ variable }: { variable?: { evaluateName?: string; name: string } } = {}) {
      const name = variable?.evaluateName ?? variable?.name ?? '';
      if (await mark(name)) await vscode.commands.executeCommand('memory-lab.showMemoryMap');
      else throw new Error(t('{0} does not point into an allocator.', name));
    },
  });
}

/** On `cur` in `cur->next` that is `cur`, and on `next` all of it. */
function pathUpTo(document: vscode.TextDocument, position: vscode.Position): vscode.Range | undefined {
  const [path, word] = [
    document.getWordRangeAtPosition(position, PATH),
    document.getWordRangeAtPosition(position, /\w+/),
  ];
  return path && word && path.with({ end: word.end });
}
