import * as vscode from 'vscode';
import { LAB_LANGUAGE } from './program';
import { variableNames } from './variable-names';

/** Shows the variables' values at the ends of the lines on screen, down to the one that the lab is stopped on. */
export function registerInlineValues(context: vscode.ExtensionContext): void {
  const provider: vscode.InlineValuesProvider = {
    provideInlineValues(document, viewPort, { stoppedLocation }) {
      const last = document.lineAt(Math.min(viewPort.end.line, stoppedLocation.end.line, document.lineCount - 1));
      const first = document.offsetAt(viewPort.start);
      return variableNames(document.getText(new vscode.Range(new vscode.Position(0, 0), last.range.end)))
        .filter(({ offset }) => offset >= first)
        .map(({ name, offset }) => {
          const start = document.positionAt(offset);
          return new vscode.InlineValueVariableLookup(new vscode.Range(start, start.translate(0, name.length)), name);
        });
    },
  };
  context.subscriptions.push(vscode.languages.registerInlineValuesProvider(LAB_LANGUAGE, provider));
}
