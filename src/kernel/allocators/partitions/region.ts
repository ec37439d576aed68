/** Where a partition may be set up. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';
import type { Allocator } from '../../core/allocator';
import { Refusal } from '../../core/context';
import type { Kernel } from '../../core/kernel';
import { nameBlock, nameSite } from '../../core/misuse/naming';
import { overlaps } from '../../core/registry';

const SMALLEST_REGION = 17;
const LARGEST_TABLE_REGION = 0x10000;

export function requireDPartitionSize(size: number): void {
  if (size < SMALLEST_REGION) throw invalid(t('a dPartition needs more than 16 bytes, but size is {0}', size));
}

export function requireTableSize(size: number): void {
  requireDPartitionSize(size);
  if (size > LARGEST_TABLE_REGION) {
    throw invalid(
      t('an index table has 16-bit offsets, so its region is at most 0x10000 bytes, but size is {0}', hex(size)),
    );
  }
}

/**
 * A region must lie within one live block, or in memory that nobody owns. Anything else is refused. Allocators that
 * were set up there before are removed.
 */
export function claimRegion(kernel: Kernel, start: Address, size: number): void {
  const { allocators } = kernel;
  const end = start + size;
  if (start === 0) throw invalid(t('the region starts at NULL; did its allocation fail?'));
  if (start < 0 || (kernel.name === 'flat' && end > kernel.ram.size)) {
    throw invalid(
      t('the region from {0} to {1} lies outside RAM, which ends at {2}', hex(start), hex(end), hex(kernel.ram.size)),
    );
  }
  if (kernel.name === 'flat' && kernel.ram.reachesHole(start, end)) {
    throw invalid(
      t('the region from {0} to {1} reaches into the gap at 0xa0000, where a PC has no RAM', hex(start), hex(end)),
    );
  }
  if (!kernel.view.covers(start, 1)) throw invalid(t('the region starts at {0}, which is not mapped', hex(start)));
  const parent = allocators.owner(start);
  const neighbours = allocators.all.filter(
    (other) => other.addressable && overlaps(other, start, end) && allocators.parentOf(other) === parent,
  );
  if (parent) requireInsideBlock(parent, start, end);
  for (const other of neighbours) {
    const inFreedBlock = other.start < start && other.blocks.at(start)?.freedAt;
    if (isPermanent(other) || inFreedBlock) requireUntouched(other, start, end);
  }
  kernel.demand(start, size, 'write');
  for (const other of neighbours) if (!isPermanent(other)) allocators.remove(other);
}

/** The heap and the page pools. */
function isPermanent(allocator: Allocator): boolean {
  return allocator.site.source === 'boot';
}

function requireInsideBlock(parent: Allocator, start: Address, end: Address): void {
  const block = parent.blocks.at(start);
  if (block && (start < block.address || end > block.address + block.size)) {
    throw invalid(
      t(
        'the partition needs {0} {0|byte|bytes} from {1}, which do not fit in {2}',
        end - start,
        hex(start),
        nameBlock(block),
      ),
    );
  }
}

function requireUntouched(allocator: Allocator, start: Address, end: Address): void {
  const block = allocator.blocks.from(start);
  if (!block || block.start >= end) return;
  if (!block.freedAt)
    throw invalid(t('the region from {0} to {1} overlaps {2}', hex(start), hex(end), nameBlock(block)));
  throw new Refusal(
    'use-after-free',
    t('the region lies in {0}, which was freed at {1}', nameBlock(block), nameSite(block.freedAt)),
  );
}

function invalid(message: string): Refusal {
  return new Refusal('invalid-argument', message);
}
