import { hex } from '../base/format';
import { t } from '../base/messages';
import type { ReadonlyMemory } from '../machine/memory';
import type { Hole, RecordLayout, RecordState } from '../model/allocator-state';
import { damagedWord, readRecord, unreadable, WORD, wordLayout, type Decoded, type Region } from './records';

const HANDLE = wordLayout('dPartition', { size: 0 });

export const ENTRY: RecordLayout = {
  name: 'entry',
  bytes: 4,
  fields: [
    { name: 'offset', offset: 0, bytes: 2 },
    { name: 'size', offset: 2, bytes: 2 },
  ],
  inRam: true,
};

/** The used entries of an index table and the gaps between their blocks, up to the first impossible entry. */
export function decodeIndexTable(memory: ReadonlyMemory, region: Region): Decoded {
  const holes: Hole[] = [];
  const entries: RecordState[] = [];
  if (!memory.covers(region.handle, region.first - region.handle)) {
    return { holes, entries, damage: unreadable(region.handle, HANDLE) };
  }
  const table = { handle: readRecord(memory, region.handle, HANDLE), holes, entries };
  let free = region.first;
  for (let address = region.handle + WORD; address < region.first; address += ENTRY.bytes) {
    const entry = readRecord(memory, address, ENTRY);
    const [offset = 0, size = 0] = entry.values;
    if (offset === 0 && size === 0) break;
    const start = region.handle + offset;
    if (size === 0 || start < free || start + size > region.end) {
      const message = t('the entry at {0} is impossible: offset {1}, size {2}', hex(address), hex(offset), hex(size));
      return { ...table, damage: damagedWord(address, message) };
    }
    if (start > free) holes.push({ start: free, size: start - free });
    entries.push(entry);
    free = start + size;
  }
  if (free < region.end) holes.push({ start: free, size: region.end - free });
  return table;
}
