/** Go to definition, find references, and highlight a name's mentions. */
import type { DocumentHighlight, Location } from 'vscode-languageserver';
import type { LabDocument } from './lab-document';

export function definition(document: LabDocument, offset: number): Location | null {
  const found = document.definitionAt(offset);
  return found ? { uri: document.uri, range: document.range(found.name.span) } : null;
}

export function references(document: LabDocument, offset: number, includeDeclaration: boolean): Location[] {
  const found = document.definitionAt(offset);
  if (!found) return [];
  return [...(includeDeclaration ? [found.name] : []), ...found.uses]
    .sort((a, b) => a.span.start - b.span.start)
    .map(({ span }) => ({ uri: document.uri, range: document.range(span) }));
}

export function highlights(document: LabDocument, offset: number): DocumentHighlight[] {
  return references(document, offset, true).map(({ range }) => ({ range }));
}
