import type { MarkupContent, MarkupKind } from 'vscode-languageserver';

/** Turns the Markdown of a description into what the client shows. */
export type Markup = (markdown: string) => MarkupContent;

/** A fenced block, a code span, an escaped character or bold type: all that the descriptions use. */
const MARKS = /^(`{3,}).*\n([^]*?)\n\1$|`([^`\n]*)`|\\([!-/:-@[-`{-~])|\*\*/gm;

/** `formats` are those that the client declared, best first. */
export function markupFor(formats: readonly MarkupKind[] | undefined): Markup {
  if (formats?.[0] !== 'plaintext') return (value) => ({ kind: 'markdown', value });
  const unmarked = (_mark: string, _fence?: string, block?: string, span?: string, escaped?: string) =>
    block ?? span ?? escaped ?? '';
  return (value) => ({ kind: 'plaintext', value: value.replace(MARKS, unmarked) });
}
