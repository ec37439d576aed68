/** Decides which of an allocator's writes are stopped. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { BlockMap } from '../../../kernel/core/block-map';
import { nameBlock } from '../../../kernel/core/misuse/naming';
import type { Address } from '../../../machine/memory';
import type { Range } from '../../../student-code/machine';

/** Says which live payload these bytes hit, unless that is the one at `released`. */
export function payloadHit(blocks: BlockMap, address: Address, length: number, released?: Address): string | undefined {
  const end = address + length;
  for (
    let block = blocks.liveWithin(address, end);
    block;
    block = block.end < end ? blocks.liveWithin(block.end, end) : undefined
  ) {
    const isHit = block.address < end && address < block.address + block.size;
    if (isHit && block.address !== released) return t('that is inside {0}, which is still in use', nameBlock(block));
  }
  return undefined;
}

/** If these bytes are outside `region`, says on which side. */
export function outside({ start, size }: Range, address: Address, length: number): string | undefined {
  if (address >= start && address + length <= start + size) return undefined;
  return address < start
    ? t('that is before the start of its memory, which goes from {0} to {1}', hex(start), hex(start + size))
    : t('that is past the end of its memory, which goes from {0} to {1}', hex(start), hex(start + size));
}
