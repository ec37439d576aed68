import { PAGE_SIZE, type Address, type ReadonlyMemory } from '../machine/memory';
import {
  CR4_PSE,
  I386,
  LARGE_PAGE_SIZE,
  PRESENT,
  TABLE_ENTRIES,
  frameOf,
  hasTable,
  pdeAddress,
  schemeUnder,
} from '../translation/page-format';
import type { DirectoryEntry, PageTables } from '../model/paging-state';

/** Decodes the directory at `cr3`, and every table that it points at, from physical memory. */
export function readPageTables(memory: ReadonlyMemory, cr3: Address, cr4 = CR4_PSE): PageTables {
  const scheme = schemeUnder(cr4);
  const directory: DirectoryEntry[] = [];
  const tables = new Map<Address, number[]>();
  for (let index = 0; index < TABLE_ENTRIES; index++) {
    const value = memory.read32(pdeAddress(cr3, index * LARGE_PAGE_SIZE));
    if (!(value & PRESENT)) continue;
    const frame = frameOf(value);
    if (hasTable(value, scheme) && memory.covers(frame, PAGE_SIZE)) {
      const table = tables.get(frame) ?? readTable(memory, frame);
      tables.set(frame, table);
      directory.push({ index, value, table });
    } else {
      directory.push({ index, value });
    }
  }
  return scheme === I386 ? { cr3, directory } : { scheme, cr3, directory };
}

function readTable(memory: ReadonlyMemory, frame: Address): number[] {
  const table: number[] = [];
  for (let index = 0; index < TABLE_ENTRIES; index++) table.push(memory.read32(frame + 4 * index));
  return table;
}
