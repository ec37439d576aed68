import { CodeActionKind, type CodeAction, type Range } from 'vscode-languageserver';
import { t } from '../base/messages';
import type { Diagnostic, Fix } from '../language/diagnostic';
import { allDiagnostics, toProtocol } from './diagnostics';
import type { LabDocument } from './lab-document';

/** The fixes for the problems on the lines of `range`, those under the cursor first. */
export function quickFixes(document: LabDocument, range: Range): CodeAction[] {
  const { start, end } = document.offsets(range);
  const all = allDiagnostics(document);
  const touched = ({ span }: Diagnostic) => span.start <= end && start <= span.end;
  const onTheLines = all.filter(({ span }) => {
    const { line } = document.range(span).start;
    return range.start.line <= line && line <= range.end.line;
  });
  const chosen = all.some(touched) ? all.filter(touched) : onTheLines;

  const action = ({ title, edits }: Fix, fixed: readonly Diagnostic[], isPreferred: boolean): CodeAction => ({
    title,
    kind: CodeActionKind.QuickFix,
    diagnostics: fixed.map((diagnostic) => toProtocol(document, diagnostic)),
    isPreferred,
    edit: { changes: { [document.uri]: document.textEdits(edits) } },
  });
  const actions = chosen.flatMap((diagnostic) =>
    diagnostic.fixes.map((fix, index) => action(fix, [diagnostic], index === 0)),
  );

  const inC = all.filter(({ fixes }) => fixes[0]?.translatesC);
  if (inC.length > 1 && inC.some((diagnostic) => chosen.includes(diagnostic))) {
    const edits = inC.flatMap(({ fixes }) => fixes[0]?.edits ?? []);
    actions.push(
      action({ title: t('Rewrite all {0} {0|line|lines} of C in this file', inC.length), edits }, inC, false),
    );
  }
  return actions;
}
