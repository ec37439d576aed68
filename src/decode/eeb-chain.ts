import { hex } from '../base/format';
import { t } from '../base/messages';
import type { ReadonlyMemory } from '../machine/memory';
import type { Hole } from '../model/allocator-state';
import { LinkCheck } from './links';
import { damagedWord, readRecord, unreadable, wordLayout, type Decoded, type Region } from './records';

/** How one kernel lays out its eFPartition. Fields are given by their offsets. */
export interface EebShape {
  readonly handle: { readonly totalN: number; readonly perSize: number; readonly firstFree: number };
  readonly eeb: { readonly next_start: number };
  /** The link that ends the chain. */
  readonly terminator: number;
  readonly sorted: boolean;
}

/** A region of equal blocks, `stride` bytes from one to the next. */
export interface BlockRegion extends Region {
  readonly stride: number;
}

export const COURSE_EEB: EebShape = {
  handle: { totalN: 0, perSize: 4, firstFree: 8 },
  eeb: { next_start: 0 },
  terminator: 0,
  sorted: true,
};

/** The handle and the EEBs in link order, up to the first damage. */
export function decodeEebChain(memory: ReadonlyMemory, region: BlockRegion, shape: EebShape = COURSE_EEB): Decoded {
  const handleLayout = wordLayout('eFPartition', shape.handle);
  const holeLayout = wordLayout('EEB', shape.eeb);
  const holes: Hole[] = [];
  if (!memory.covers(region.handle, handleLayout.bytes)) {
    return { holeLayout, holes, damage: unreadable(region.handle, handleLayout) };
  }
  const chain = { handle: readRecord(memory, region.handle, handleLayout), holeLayout, holes };
  const links = new LinkCheck(region, holeLayout.bytes, shape.sorted);
  let link = region.handle + shape.handle.firstFree;
  for (let start = memory.read32(link); start !== shape.terminator;) {
    const damage = links.fault(link, start, holes);
    if (damage) return { ...chain, damage };
    if ((start - region.first) % region.stride !== 0) {
      const message = t('the link at {0} leads to {1}, where no block begins', hex(link), hex(start));
      return { ...chain, damage: damagedWord(link, message) };
    }
    if (!memory.covers(start, holeLayout.bytes)) return { ...chain, damage: unreadable(start, holeLayout) };
    link = start + shape.eeb.next_start;
    const next = memory.read32(link);
    holes.push({ start, size: region.stride, values: [next] });
    start = next;
  }
  return chain;
}
