import type { DirectoryEntry } from '../model/paging-state';
import { entriesAt } from '../translation/scheme';
import type { SparseTables } from '../translation/sparse-tables';

/** The top table's entries, each with those below it. It is built from the last level up. */
export function readSparseTables({ scheme, levels }: SparseTables): DirectoryEntry[] {
  const top = levels.reduceRight((below, values, level) => {
    const count = entriesAt(scheme, level);
    const tables = new Map<number, DirectoryEntry[]>();
    for (const key of Float64Array.from(values.keys()).sort()) {
      const above = Math.floor(key / count);
      const entry = { index: key - above * count, value: values.get(key) ?? 0 };
      const entries = level === levels.length - 1 ? undefined : (below.get(key) ?? []);
      if (!tables.has(above)) tables.set(above, []);
      tables.get(above)?.push(entries ? { ...entry, entries } : entry);
    }
    return tables;
  }, new Map<number, DirectoryEntry[]>());
  return top.get(0) ?? [];
}
