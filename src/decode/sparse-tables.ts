import type { DirectoryEntry } from '../model/paging-state';
import { ACCESSED, entriesAt, withoutFlags } from '../translation/scheme';
import type { SparseTables } from '../translation/sparse-tables';

/** The top table's entries, each with those below it. It is built from the last level up. */
export function readSparseTables({ scheme, levels }: SparseTables): DirectoryEntry[] {
  const top = levels.reduceRight((below, values, level) => {
    const count = entriesAt(scheme, level);
    const tables = new Map<number, DirectoryEntry[]>();
    for (const key of Float64Array.from(values.keys()).sort()) {
      const above = Math.floor(key / count);
      const [index, value] = [key - above * count, values.get(key) ?? 0];
      // Textbooks have no use bit above the last level, so the views must not show it as a change.
      const entry =
        level === levels.length - 1
          ? { index, value }
          : { index, value: withoutFlags(value, ACCESSED), entries: below.get(key) ?? [] };
      if (!tables.get(above)?.push(entry)) tables.set(above, [entry]);
    }
    return tables;
  }, new Map<number, DirectoryEntry[]>());
  return top.get(0) ?? [];
}
