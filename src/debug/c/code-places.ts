/** From the places where the user wants to stop to addresses in the code. */
import { t } from '../../base/messages';
import { plainName, withoutClass } from '../../debug-info/plain-name';
import { nearest } from '../../language/suggest';
import type { Address } from '../../machine/memory';
import type { CodeFile } from '../../student-code/code-file';
import { lineIndex } from '../../student-code/line-index';
import { fileKey } from '../protocol/paths';

export interface BoundLine {
  /** The first line that has code, from the one that was asked for. */
  readonly line: number;
  /** Where it begins: once in each function, and in each inlined copy of one. */
  readonly addresses: readonly Address[];
}

/** A method that has no answer returns a string with the reason. */
export class CodePlaces {
  private index: ReadonlyMap<string, ReadonlyMap<number, Address[]>> | undefined;

  constructor(private readonly file: CodeFile) {}

  /** The lines of a source file that can be stopped on, in order. None for a file that is not part of the code. */
  linesOf(path: string): number[] {
    return [...(this.startsIn(path)?.keys() ?? [])].sort((a, b) => a - b);
  }

  line(path: string, asked: number): BoundLine | string {
    const starts = this.startsIn(path);
    if (!starts) return t('This file is not part of the code that is running, or was compiled without -g.');
    const line = this.linesOf(path).find((each) => each >= asked);
    return line === undefined ? t('Nothing runs at or after this line.') : { line, addresses: starts.get(line) ?? [] };
  }

  /** By its name in C, with or without its class, or as it is mangled. `alsoKnown` are names to suggest. */
  function(name: string, alsoKnown: readonly string[] = []): Address[] | string {
    const named = this.file.symbols.flatMap((symbol) => {
      // The optimiser makes copies such as `release.isra.0`.
      const plain = plainName(symbol.name).replace(/\.(?:isra|constprop)\..*/, '');
      return symbol.isCode ? [{ symbol, names: [plain, withoutClass(plain), symbol.name] }] : [];
    });
    const called = named
      .filter(({ names }) => names.includes(name))
      .map(({ symbol }) => this.file.firstStatementOf(symbol));
    const found = [...called, ...this.file.debugInfo.inlinedCopies(withoutClass(name))];
    if (found.length > 0) return [...new Set(found)];
    const near = nearest(name, [...alsoKnown, ...named.flatMap(({ names }) => names)]);
    return near ? t('There is no function {0}. Did you mean {1}?', name, near) : t('There is no function {0}.', name);
  }

  private startsIn(path: string): ReadonlyMap<number, Address[]> | undefined {
    this.index ??= new Map([...lineIndex(this.file)].map(([source, lines]) => [fileKey(source), lines]));
    return this.index.get(fileKey(path));
  }
}
