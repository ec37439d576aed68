/** From source lines to instructions: the line table read backwards. */
import type { Address } from '../machine/memory';
import type { CodeFile } from './code-file';

/**
 * For each source file on this machine, where each of its lines begins: once in every function that has the line,
 * and in every inlined copy. A function's prologue is left out, since its variables cannot be read there.
 */
export function lineIndex(code: CodeFile): Map<string, Map<number, Address[]>> {
  const files = new Map<string, Map<number, Address[]>>();
  const symbols = code.symbols.filter(({ isCode }) => isCode).sort((a, b) => a.address - b.address);
  for (const [index, symbol] of symbols.entries()) {
    const end = symbol.size > 0 ? symbol.address + symbol.size : (symbols[index + 1]?.address ?? Infinity);
    const seen = new Map<unknown, Set<string>>();
    for (const { start, line, file: recorded } of code.lines.statementsWithin({
      start: code.firstStatementOf(symbol),
      end,
    })) {
      const [{ file, found }, copy] = [code.sourceOf(recorded), code.debugInfo.inlinedAt(start)];
      const inCopy = seen.get(copy) ?? new Set();
      if (!found || inCopy.has(`${line} ${file}`)) continue;
      seen.set(copy, inCopy.add(`${line} ${file}`));
      const lines = files.get(file) ?? new Map<number, Address[]>();
      files.set(file, lines.set(line, [...new Set([...(lines.get(line) ?? []), start])]));
    }
  }
  return files;
}
