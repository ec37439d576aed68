/** Says why a free is refused. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';
import type { Allocator } from '../allocator';
import { Refusal } from '../context';
import { overlaps, type Registry } from '../registry';
import { nameAllocator, nameBlock, nameSite, type Show } from './naming';

/** For an address that is not that of one of the allocator's live blocks. */
export function badFree(allocator: Allocator, allocators: Registry, address: Address): Refusal {
  const block = allocator.blocks.at(address);
  if (block?.freedAt && block.address === address) return doubleFree(allocator, address, address + 1);
  return new Refusal('invalid-free', whyInvalid(allocator, allocators, address));
}

/** For a range that is free already. It names the first freed block there, if one is remembered. */
export function doubleFree(allocator: Allocator, start: Address, end: Address, show: Show = hex): Refusal {
  const block = allocator.blocks.within(start, end).find(({ freedAt }) => freedAt);
  const message = block?.freedAt
    ? t('{0} was already freed at {1}', nameBlock(block, show), nameSite(block.freedAt))
    : t('{0} is free already: no allocation of it is known', show(start));
  return new Refusal('double-free', message);
}

function whyInvalid(allocator: Allocator, allocators: Registry, address: Address): string {
  const name = nameAllocator(allocator);
  const owner = allocator.addressable ? allocators.owner(address) : undefined;
  const owned = owner?.blocks.at(address);
  if (owner && owned?.address === address) {
    return t('{0} came from {1}, not from {2}', nameBlock(owned), nameAllocator(owner), name);
  }
  if (!overlaps(allocator, address, address + 1)) {
    const { start, size } = allocator;
    return t('{0} lies outside {1} ({2} to {3})', hex(address), name, hex(start), hex(start + size));
  }
  const block = allocator.blocks.at(address);
  if (!block) return t('{0} is not an address that {1} has returned', hex(address), name);
  return block.freedAt
    ? t(
        '{0} is not the start of a block: it lies in {1}, which was freed at {2}',
        hex(address),
        nameBlock(block),
        nameSite(block.freedAt),
      )
    : t('{0} is not the start of a block: it lies in {1}', hex(address), nameBlock(block));
}
