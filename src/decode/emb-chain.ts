import { hex } from '../base/format';
import { t } from '../base/messages';
import type { ReadonlyMemory } from '../machine/memory';
import type { Hole } from '../model/allocator-state';
import { LinkCheck } from './links';
import { damagedWord, readRecord, unreadable, wordLayout, type Decoded, type Region } from './records';

/** How one kernel lays out its dPartition. Fields are given by their offsets. */
export interface EmbShape {
  readonly handle: { readonly size: number; readonly firstFreeStart: number };
  readonly emb: { readonly size: number; readonly nextStart: number };
  /** The bytes of a hole that its `size` does not count. */
  readonly uncounted: number;
  /** The link that ends the chain. */
  readonly terminator: number;
  readonly sorted: boolean;
}

export const COURSE_EMB: EmbShape = {
  handle: { size: 0, firstFreeStart: 4 },
  emb: { size: 0, nextStart: 4 },
  uncounted: 0,
  terminator: 0,
  sorted: true,
};

/** The handle and the EMBs in link order, up to the first damage. A hole's size includes its EMB. */
export function decodeEmbChain(memory: ReadonlyMemory, region: Region, shape: EmbShape = COURSE_EMB): Decoded {
  const handleLayout = wordLayout('dPartition', shape.handle);
  const holeLayout = wordLayout('EMB', { size: shape.emb.size, nextStart: shape.emb.nextStart });
  const holes: Hole[] = [];
  if (!memory.covers(region.handle, handleLayout.bytes)) {
    return { holeLayout, holes, damage: unreadable(region.handle, handleLayout) };
  }
  const chain = { handle: readRecord(memory, region.handle, handleLayout), holeLayout, holes };
  const links = new LinkCheck(region, holeLayout.bytes, shape.sorted);
  let link = region.handle + shape.handle.firstFreeStart;
  for (let start = memory.read32(link); start !== shape.terminator;) {
    const damage = links.fault(link, start, holes);
    if (damage) return { ...chain, damage };
    if (!memory.covers(start, holeLayout.bytes)) return { ...chain, damage: unreadable(start, holeLayout) };
    const stored = memory.read32(start + shape.emb.size);
    const size = stored + shape.uncounted;
    if (size < (shape.uncounted || holeLayout.bytes) || start + size > region.end) {
      const message = t('the EMB at {0} has the impossible size {1}', hex(start), hex(stored));
      return { ...chain, damage: damagedWord(start + shape.emb.size, message) };
    }
    link = start + shape.emb.nextStart;
    const next = memory.read32(link);
    holes.push({ start, size, values: [stored, next] });
    start = next;
  }
  return chain;
}
