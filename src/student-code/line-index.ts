/** From source lines to instructions: the line table read backwards. */
import type { Address } from '../machine/memory';
import type { CodeFile } from './code-file';
import type { LineRange } from '../debug-info/line-table';

/** The ranges that follow one another from `start` on. */
export function rangesFrom({ lines }: CodeFile, start: Address, end: Address): LineRange[] {
  return lines.within({ start, end });
}

/** For each source file on this machine, where each of its lines begins: once in every function that has the line. */
export function lineIndex(kernel: CodeFile): Map<string, Map<number, Address[]>> {
  const files = new Map<string, Map<number, Address[]>>();
  const code = kernel.symbols.filter(({ isCode }) => isCode).sort((a, b) => a.address - b.address);
  for (const [index, { address, size }] of code.entries()) {
    const next = code[index + 1]?.address ?? Infinity;
    const seen = new Set<string>();
    for (const { start } of rangesFrom(kernel, address, size > 0 ? address + size : next)) {
      const { file = '', line = 0, found } = kernel.siteOf(start);
      if (!found || start < address || seen.has(`${line} ${file}`)) continue;
      seen.add(`${line} ${file}`);
      const lines = files.get(file) ?? new Map<number, Address[]>();
      files.set(file, lines.set(line, [...(lines.get(line) ?? []), start]));
    }
  }
  return files;
}
