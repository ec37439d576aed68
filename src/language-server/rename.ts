import { LSPErrorCodes, ResponseError, type Range, type WorkspaceEdit } from 'vscode-languageserver';
import { t } from '../base/messages';
import { analyse, type Analysis } from '../language/analyse';
import { applyEdits, Diagnostics, replace } from '../language/diagnostic';
import { scan } from '../language/parser/scan';
import type { LabDocument } from './lab-document';

const LONGEST_NAME = 1000;

const refusal = (message: string) => new ResponseError(LSPErrorCodes.RequestFailed, message);
const notRenamable = () => refusal(t("Only the lab's own variables and functions can be renamed."));

export function prepareRename(document: LabDocument, offset: number): Range {
  const token = document.analysis.tokens[document.wordAt(offset)];
  if (!token || !document.definitionOf(token)) throw notRenamable();
  return document.range(token.span);
}

export function rename(document: LabDocument, offset: number, newName: string): WorkspaceEdit {
  const definition = document.definitionAt(offset);
  if (!definition) throw notRenamable();
  const [word] = scan(newName.slice(0, LONGEST_NAME), new Diagnostics()).tokens;
  if (word?.kind !== 'name' || word.span.end - word.span.start !== newName.trim().length) {
    throw refusal(
      t(
        "'{0}' cannot be a name. Use letters, digits and _. Do not begin with a digit, and do not use a keyword.",
        newName,
      ),
    );
  }
  const edits = [definition.name, ...definition.uses].map(({ span }) => replace(span, word.image));
  if (meaning(analyse(applyEdits(document.text, edits))) !== meaning(document.analysis)) {
    throw refusal(t("'{0}' already means something else where this name is used.", word.image));
  }
  return { changes: { [document.uri]: document.textEdits(edits) } };
}

/** These counts change if a renamed name takes over the uses of another name, or loses some of its own. */
function meaning({ definitions }: Analysis): string {
  return definitions.map(({ uses }) => uses.length).join();
}
