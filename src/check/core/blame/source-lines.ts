import type { Address } from '../../../machine/memory';
import type { CodeFile, CodeSite } from '../../../student-code/code-file';
import { SourceTexts } from '../source-texts';

/** There is one object for each line. */
export interface SourceLine {
  readonly file: string;
  readonly line: number;
  readonly function?: string;
  /** It is the student's, and more than a function's heading or a brace. */
  readonly isStatement: boolean;
  /** It only passes values on, as a cast or a wrapper does. */
  readonly isPlain: boolean;
  /** It is one call with plain arguments, whose result it may return. */
  readonly isWrapper: boolean;
}

const PLAIN = /^\s*(?:return\b|[\w\s]+[\s*]\w+\s*=)\s*(?:\([\w\s*]+\)\s*)?[A-Za-z_]\w*(?:\([\w\s,]*\))?\s*;\s*$/;
const WRAPPER = /^\s*(?:return\s+)?(?!return\b)\w+\s*\((?:[\w\s,]|\([\w\s*]+\))*\)\s*;\s*$/;

export class SourceLines {
  private readonly byAddress = new Map<Address, SourceLine | undefined>();
  private readonly byPlace = new Map<string, SourceLine>();
  private readonly texts = new SourceTexts();

  constructor(private readonly code: CodeFile) {}

  at(address: Address): SourceLine | undefined {
    if (!this.byAddress.has(address)) this.byAddress.set(address, this.find(address));
    return this.byAddress.get(address);
  }

  /** Line `line` of the function at `address`, whether or not it has code. */
  beside(address: Address, line: number): SourceLine | undefined {
    const { file, function: name, found } = this.code.siteOf(address);
    if (file === undefined) return undefined;
    const key = `${line} ${file}`;
    const text = found ? this.texts.linesOf(file)[line - 1] : undefined;
    const isHeading = /^[^;]*$/.test(text ?? '') && name !== undefined && text?.includes(name) === true;
    const isStatement = text !== undefined && /\w/.test(text) && !isHeading;
    const known = this.byPlace.get(key) ?? {
      file,
      line,
      function: name,
      isStatement,
      isPlain: PLAIN.test(text ?? ''),
      isWrapper: WRAPPER.test(text ?? ''),
    };
    this.byPlace.set(key, known);
    return known;
  }

  statementBefore({ address, line: end = 0 }: CodeSite): SourceLine | undefined {
    const first = this.code.debugInfo.functionAt(address)?.line ?? end;
    for (let line = end - 1; line > first; line--) {
      const found = this.beside(address, line);
      if (found?.isStatement) return found;
    }
    return undefined;
  }

  private find(address: Address): SourceLine | undefined {
    const { line } = this.code.siteOf(address);
    return line ? this.beside(address, line) : undefined;
  }
}
