/** Shows the values of a C function's variables at the ends of its lines, up to the one that it is stopped on. */
import * as vscode from 'vscode';
import { DEBUG_TYPE } from '../session/program';
import { cVariableNames } from './variable-names';

export function registerInlineValuesOfC(context: vscode.ExtensionContext): void {
  const provider: vscode.InlineValuesProvider = {
    provideInlineValues(document, _viewPort, { stoppedLocation }) {
      if (vscode.debug.activeDebugSession?.type !== DEBUG_TYPE) return [];
      const { end } = document.lineAt(Math.min(stoppedLocation.end.line, document.lineCount - 1)).range;
      return cVariableNames(document.getText(new vscode.Range(new vscode.Position(0, 0), end))).map(
        ({ name, offset }) => {
          const start = document.positionAt(offset);
          return new vscode.InlineValueVariableLookup(new vscode.Range(start, start.translate(0, name.length)), name);
        },
      );
    },
  };
  context.subscriptions.push(vscode.languages.registerInlineValuesProvider(['c', 'cpp'], provider));
}
