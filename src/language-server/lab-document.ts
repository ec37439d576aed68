import type { Range, TextEdit } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { analyse, type Analysis } from '../language/analyse';
import type { Definition } from '../language/check/definitions';
import type { Edit } from '../language/diagnostic';
import { indexBefore, type Token } from '../language/parser/token';

const latest = new WeakMap<TextDocument, LabDocument>();

/** One version of an open lab, analysed. */
export class LabDocument {
  readonly analysis: Analysis;
  readonly version: number;
  readonly text: string;
  readonly uri: string;
  private mentions: Map<number, Definition> | undefined;

  private constructor(private readonly source: TextDocument) {
    this.uri = source.uri;
    this.version = source.version;
    this.text = source.getText();
    this.analysis = analyse(this.text);
  }

  static of(source: TextDocument): LabDocument {
    const known = latest.get(source);
    if (known?.version === source.version && known.text === source.getText()) return known;
    const fresh = new LabDocument(source);
    latest.set(source, fresh);
    return fresh;
  }

  range({ start, end }: { start: number; end: number }): Range {
    return { start: this.source.positionAt(start), end: this.source.positionAt(end) };
  }

  offsets({ start, end }: Range): { start: number; end: number } {
    return { start: this.source.offsetAt(start), end: this.source.offsetAt(end) };
  }

  breaksLine(start: number, end: number): boolean {
    return this.source.positionAt(start).line < this.source.positionAt(end).line;
  }

  textEdits(edits: readonly Edit[]): TextEdit[] {
    return edits.map((edit) => ({ range: this.range(edit), newText: edit.text }));
  }

  /** The index of the last token before the cursor. A line end counts only once the cursor is past its line. */
  lastBefore(offset: number): number {
    const index = indexBefore(this.analysis.tokens, offset);
    const last = this.analysis.tokens[index];
    return last?.kind === 'line-end' && !this.breaksLine(last.span.end, offset) ? index - 1 : index;
  }

  /** The index of the word or literal that the cursor is in or touches, or -1. */
  wordAt(offset: number): number {
    const { tokens } = this.analysis;
    const before = indexBefore(tokens, offset);
    const touches = (index: number) => {
      const token = tokens[index];
      return token && token.span.start <= offset && offset <= token.span.end && isWord(token);
    };
    return [before + 1, before].find(touches) ?? -1;
  }

  /** What the name at this token declares or refers to, if the lab defines it. */
  definitionOf(token: Token | undefined): Definition | undefined {
    this.mentions ??= new Map(
      this.analysis.definitions.flatMap((definition) =>
        [definition.name, ...definition.uses].map(({ span }) => [span.start, definition] as const),
      ),
    );
    return token && this.mentions.get(token.span.start);
  }

  definitionAt(offset: number): Definition | undefined {
    return this.definitionOf(this.analysis.tokens[this.wordAt(offset)]);
  }
}

function isWord({ kind, image }: Token): boolean {
  return (
    kind !== 'end' &&
    kind !== 'line-end' &&
    (kind === 'string' || kind === 'number' || /^[\p{L}\p{Nl}_\d]/u.test(image))
  );
}
