/** The built-ins that only look at a student's allocators, and call none of their code. */
import { hex } from '../../base/format';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { Refusal } from '../../kernel/core/context';
import { LabRecord, type Value } from '../../runtime/values/value';
import type { Ledger } from '../records/ledger';
import { RealPartition } from '../records/partition';
import { andThen, type Awaitable } from '../../base/awaitable';
import type { Allocator } from '../../kernel/core/allocator';
import type { MemoryView } from '../machine';

export type Handle = number | LabRecord;

/** Built-ins by name, with their arguments checked against the catalogue. */
export type CallTable<Host> = Readonly<Record<string, (host: Host, args: never) => Awaitable<Value>>>;

export const lookups: CallTable<Ledger> = {
  lastError: ({ context }) => context.lastError,

  heap({ heaps: [heap], file }) {
    if (heap) return heap.shape.handle;
    throw new InputError(t('{0} has no heap handle: no variable such as pMemHandler holds one', file.path));
  },

  blocks: (ledger, [handle]: [Handle]) =>
    allocatorOf(ledger, handle)
      .blocks.live()
      .map(({ address, size }) => [address, size]),

  holes: (ledger, [handle]: [Handle]) =>
    andThen(walked(ledger, handle), (allocator) => allocator.holes().map(({ start, size }) => [start, size])),

  stats: (ledger, [handle]: [Handle]) => andThen(walked(ledger, handle), knownStatistics),
};

/** How many nodes the student's own code has looked at cannot be known. */
export function knownStatistics(allocator: Allocator): LabRecord {
  const { failed, peakLive, highWater } = allocator.usage;
  const known = Object.entries({ ...allocator.statistics() }).filter(([name]) => name !== 'visited');
  return new LabRecord({ ...Object.fromEntries(known), failed, peakLive, highWater });
}

export function allocatorOf(ledger: Ledger, handle: Handle): Allocator {
  const allocator =
    typeof handle === 'number' ? ledger.partitionWith(handle) : ledger.allocators.byId(handle.allocator ?? '');
  if (allocator) return allocator;
  throw new Refusal(
    'invalid-argument',
    typeof handle === 'number'
      ? t('{0} is not a handle: no Init function of the kernel has returned it, or its region was freed', hex(handle))
      : t('this record is not the handle of an allocator'),
  );
}

/** A number that is to be passed to the kernel, or used as an address in it. */
export function word(value: number): number {
  if (value >>> 0 === value) return value;
  throw new Refusal('invalid-argument', t('{0} does not fit in an unsigned word of 32 bits', hex(value)));
}

/** The allocator, with its bytes read. */
function walked(ledger: Ledger, handle: Handle): Awaitable<Allocator> {
  const allocator: Allocator & { read?(memory: MemoryView): Awaitable<void> } = allocatorOf(ledger, handle);
  return andThen(allocator.read?.(ledger.view()), () => {
    if (!(allocator instanceof RealPartition)) return allocator;
    const { damage } = allocator.decoded;
    if (damage) throw new Refusal('corrupt-chain', damage.message);
    if (allocator.shape.reader) return allocator;
    throw new InputError(
      t(
        "Memory Lab could not find out the layout of this kernel's {0}, so its free blocks are not shown.",
        allocator.kind,
      ),
    );
  });
}
