import { hex } from '../base/format';
import { t } from '../base/messages';
import type { ReadonlyMemory } from '../machine/memory';
import type { Hole } from '../model/allocator-state';
import type { BlockRegion } from './eeb-chain';
import { damagedWord, readRecord, unreadable, WORD, wordLayout, type Decoded } from './records';

export const FREE = 0;
export const USED = 1;

const FLAGS_HANDLE = wordLayout('eFPartition', { n: 0, perSize: 4 });
export const FLAG = wordLayout('flag', { used: 0 });
/** A hole is the payload that an allocation would return, so its flag lies before its start. */
const FLAG_OF_HOLE = wordLayout('flag', { used: -WORD });
const FREE_VALUES = [FREE];

/** The handle and the free blocks of an eFPartition with flags, up to the first flag that is neither 0 nor 1. */
export function decodeFlags(memory: ReadonlyMemory, region: BlockRegion): Decoded {
  const holes: Hole[] = [];
  if (!memory.covers(region.handle, FLAGS_HANDLE.bytes)) {
    return { holes, damage: unreadable(region.handle, FLAGS_HANDLE) };
  }
  const decoded = { handle: readRecord(memory, region.handle, FLAGS_HANDLE), holeLayout: FLAG_OF_HOLE, holes };
  for (let flag = region.first; flag < region.end; flag += region.stride) {
    if (!memory.covers(flag, WORD)) return { ...decoded, damage: unreadable(flag, FLAG) };
    const value = memory.read32(flag);
    if (value === USED) continue;
    if (value !== FREE) {
      const message = t('the flag at {0} is {1}, neither 0 nor 1', hex(flag), hex(value));
      return { ...decoded, damage: damagedWord(flag, message) };
    }
    holes.push({ start: flag + WORD, size: region.stride - WORD, values: FREE_VALUES });
  }
  return decoded;
}
