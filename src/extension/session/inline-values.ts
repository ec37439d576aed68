import * as vscode from 'vscode';
import { LAB_LANGUAGE } from './program';
import type { Sessions } from './sessions';
import { variableNames } from './variable-names';

/** Shows the variables' values at the ends of the visible lines. The stopped line also says what just happened. */
export function registerInlineValues(context: vscode.ExtensionContext, sessions: Sessions): void {
  const provider: vscode.InlineValuesProvider = {
    provideInlineValues: (document, viewPort, { stoppedLocation }) => [
      ...whereabouts(sessions, document, stoppedLocation.start.line),
      ...variables(document, viewPort, stoppedLocation.end.line),
    ],
  };
  context.subscriptions.push(vscode.languages.registerInlineValuesProvider(LAB_LANGUAGE, provider));
}

/**
 * The editor marks a line in the same way before and after its call, so this text says which.
 * It is at column 0 to come before the values.
 */
function whereabouts({ followed }: Sessions, { uri }: vscode.TextDocument, line: number): vscode.InlineValue[] {
  const where = followed?.state.where;
  const isHere = where?.site.line === line + 1 && uri.toString() === followed?.program?.toString();
  if (!isHere || where.brief === undefined || where.site.source !== undefined) return [];
  return [new vscode.InlineValueText(new vscode.Range(line, 0, line, 0), where.brief)];
}

function variables(document: vscode.TextDocument, viewPort: vscode.Range, stoppedLine: number): vscode.InlineValue[] {
  const last = document.lineAt(Math.min(viewPort.end.line, stoppedLine, document.lineCount - 1));
  const first = document.offsetAt(viewPort.start);
  return variableNames(document.getText(new vscode.Range(new vscode.Position(0, 0), last.range.end)))
    .filter(({ offset }) => offset >= first)
    .map(({ name, offset }) => {
      const start = document.positionAt(offset);
      return new vscode.InlineValueVariableLookup(new vscode.Range(start, start.translate(0, name.length)), name);
    });
}
