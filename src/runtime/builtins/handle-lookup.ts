import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Allocator } from '../../kernel/core/allocator';
import { Refusal } from '../../kernel/core/context';
import type { Kernel } from '../../kernel/core/kernel';
import { nameBlock, nameSite } from '../../kernel/core/misuse/naming';
import { Partition } from '../../kernel/allocators/partitions/partition';
import type { LabRecord } from '../values/value';

export type Handle = number | LabRecord;

/** The allocator that a handle stands for. A bad handle is refused. */
export function allocatorOf(kernel: Kernel, handle: Handle): Allocator {
  const all = kernel.allocators.all;
  for (let index = all.length - 1; index >= 0; index--) {
    const allocator = all[index];
    if (!allocator) break;
    const matches =
      typeof handle === 'number'
        ? allocator.start === handle && allocator instanceof Partition
        : allocator.id === handle.allocator;
    if (matches) return allocator;
  }
  throw new Refusal('invalid-argument', whyNoHandle(all, handle));
}

/** For a good handle of another kind of allocator. `maker` is the built-in that returns the right kind. */
export function wrongHandle(allocator: Allocator, maker: string): Refusal {
  const message = t(
    'this needs a handle from {0}, but this handle came from another function, at {1}',
    maker,
    nameSite(allocator.site),
  );
  return new Refusal('invalid-argument', message);
}

function whyNoHandle(all: readonly Allocator[], handle: Handle): string {
  if (typeof handle !== 'number') {
    return handle.allocator === undefined
      ? t('this record is not the handle of an allocator')
      : t('this handle is no longer valid: its region was freed or used again');
  }
  if (handle === 0) return t('the handle is NULL; did the call that should have returned it fail?');
  const block = all.findLast(({ addressable, blocks }) => addressable && blocks.at(handle))?.blocks.at(handle);
  return block?.freedAt
    ? t(
        '{0} is not a handle: it lies in {1}, which was freed at {2}',
        hex(handle),
        nameBlock(block),
        nameSite(block.freedAt),
      )
    : t('{0} is not a handle: no partition was set up there, or its region has been given back', hex(handle));
}
