import type { FormattingOptions, Range, TextEdit } from 'vscode-languageserver';
import { formatEdits } from '../language/format';
import type { LabDocument } from './lab-document';

const WIDEST_INDENT = 16;

/** With `range`, only the edits that end on its lines. */
export function formatting(document: LabDocument, options: FormattingOptions, range?: Range): TextEdit[] {
  const unit = options.insertSpaces ? ' '.repeat(Math.max(0, Math.min(options.tabSize, WIDEST_INDENT))) : '\t';
  const edits = document.textEdits(formatEdits(document.text, unit));
  if (!range) return edits;
  const lastLine = range.end.character === 0 && range.end.line > range.start.line ? range.end.line - 1 : range.end.line;
  return edits.filter(({ range: { end } }) => range.start.line <= end.line && end.line <= lastLine);
}
