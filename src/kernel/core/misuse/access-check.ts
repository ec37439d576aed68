/** Checks a lab's reads and writes against the shadow records, before they happen. */
import type { Address } from '../../../machine/memory';
import type { Allocator } from '../allocator';
import type { ShadowBlock } from '../block-map';
import type { Kernel } from '../kernel';
import { overlaps } from '../registry';
import { afterBlock, beforeBlock, outOfBlock, usedAfterFree, type Access, type Misuse } from './access-errors';

/** "Just after" a block means its padding and this many more bytes, enough for the header or EMB that follows. */
const NEAR_AFTER = 8;
/** "Just before" a block means its header, or one word if it has no header. */
const NEAR_BEFORE = 4;

/** Reports an overflow or a use after free. Nested allocators are asked first, and the first answer counts. */
export function checkAccess({ allocators, context }: Pick<Kernel, 'allocators' | 'context'>, access: Access): void {
  const { address, length } = access;
  const end = address + length;
  const { all } = allocators;
  let misuse: Misuse | undefined;
  let decided = false;
  for (let index = all.length - 1; index >= 0; index--) {
    const allocator = all[index];
    if (!allocator?.addressable || !overlaps(allocator, address, end)) continue;
    const block = allocator.blocks.at(address);
    if (block && !block.freedAt && block.address <= address && end <= payloadEnd(block)) {
      decided = true;
      continue;
    }
    if (access.write) allocator.strayWrites?.add({ site: context.site, call: context.call, address, length });
    if (decided || (allocators.parentOf(allocator) && concernsParent(allocator, address, end))) continue;
    misuse = judge(allocator, access);
    decided = misuse !== undefined;
  }
  if (misuse) context.fail(misuse.kind, misuse.message);
}

/**
 * An access belongs to the block around a nested allocator if it begins before that allocator, or if it covers all of
 * the allocator with its handle.
 */
function concernsParent(allocator: Allocator, address: Address, end: Address): boolean {
  const { start, size, blocks } = allocator;
  return address < start || (address === start && end >= start + size && !blocks.at(start));
}

/** For an access that does not lie within one live payload. */
function judge(allocator: Allocator, access: Access): Misuse | undefined {
  const { blocks } = allocator;
  const { address, length, write } = access;
  const end = address + length;
  const here = blocks.at(address);
  if (here && holds(here, address)) {
    if (!here.freedAt) return outOfBlock(access, here);
    // If the front of a freed block was allocated again, an access just after the new block is judged by the new block.
    const reused = here.start > here.address;
    if (!reused || !liveBefore(allocator, address)) return usedAfterFree(access, here, here.freedAt);
  }
  const before = liveBefore(allocator, address);
  if (write && before) return afterBlock(access, before, blocks.liveWithin(before.end, end));
  for (let block = blocks.from(address); block && block.start < end + NEAR_BEFORE; block = blocks.from(block.end)) {
    if (block.freedAt) {
      const hit = write
        ? block.start < end
        : block.address >= address && block.address < end && holds(block, block.address);
      if (hit) return usedAfterFree(access, block, block.freedAt);
    } else if (write && end > Math.min(block.start, block.address - NEAR_BEFORE)) {
      return beforeBlock(access, block);
    }
  }
  return undefined;
}

/** The live block that `address` lies just after. */
function liveBefore({ blocks }: Allocator, address: Address): ShadowBlock | undefined {
  return blocks
    .within(address - NEAR_AFTER, address + 1)
    .findLast((block) => !block.freedAt && payloadEnd(block) <= address);
}

function holds(block: ShadowBlock, address: Address): boolean {
  return Math.max(block.address, block.start) <= address && address < payloadEnd(block);
}

function payloadEnd(block: ShadowBlock): Address {
  return Math.min(block.address + block.size, block.end);
}
