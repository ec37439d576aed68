/** A lab's calls of the heap and the partitions, passed to a student's code. A misuse is refused before it gets there. */
import { andThen, type Awaitable } from '../../base/awaitable';
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { Refusal } from '../../kernel/core/context';
import { nameBlock } from '../../kernel/core/misuse/naming';
import { requirePositive } from '../../kernel/core/sizes';
import type { Address } from '../../machine/memory';
import { freeSpace } from '../../model/statistics';
import type { Range } from '../machine';
import type { Layouts } from '../records/layouts';
import type { Ledger } from '../records/ledger';
import { RealPartition, type Shape } from '../records/partition';
import { dPartitionShape, eFPartitionShape } from '../records/shapes';
import { allocatorOf, type CallTable, type Handle, word } from './lookups';

/** What a call works on. A machine that sees every write stops one that goes elsewhere. */
export interface Territory {
  readonly region: Range | RealPartition;
  /** The live block that is being given back, whose bytes the call may use. */
  readonly released?: Address;
}

/** The machine under a lab, as these calls need it. */
export interface PartitionHost {
  readonly ledger: Ledger;
  readonly layouts: Layouts;
  /** Calls the function that the built-in `name` goes to. A call that does not return throws a KernelBug. */
  call(name: string, args: readonly number[], territory?: Territory): Awaitable<number>;
  /** Calls a Walk function, and passes on what it shows. */
  walk(name: string, partition: RealPartition): Awaitable<unknown>;
  /** The heap that holds `address`, or the main one. */
  heapOf(address?: Address): RealPartition;
  /** Whether a partition can lie in this range. Throws if we need it ourselves. */
  hasMemory(start: Address, end: Address): Awaitable<boolean>;
}

type Kind = Shape['kind'];

export const partitionCalls: CallTable<PartitionHost> = {
  malloc(host, [size]: [number]) {
    requirePositive(size);
    const heap = host.heapOf();
    return andThen(host.call('malloc', [word(size)], ofHeaps(host)), (address) =>
      served(host, address ? host.heapOf(address) : heap, 'malloc', address, size),
    );
  },

  free: (host, [address]: [Address]) => (address === 0 ? 1 : release(host, host.heapOf(address), 'free', address)),

  realloc(host, [old, size]: [Address, number]) {
    requirePositive(size);
    const heap = host.heapOf(old || undefined);
    if (old !== 0) heap.requireLive(old);
    return andThen(host.call('realloc', [word(old), word(size)]), (address) => {
      if (address !== 0) heap.returned(old);
      return served(host, heap, 'realloc', address, size);
    });
  },

  dPartitionInit(host, [start, size]: [Address, number]) {
    requirePositive(size);
    return andThen(initialised(host, 'dPartitionInit', [start, size], size), (handle) => {
      host.ledger.add(dPartitionShape(host.layouts.dPartition, handle, start, size));
      return handle;
    });
  },
  dPartitionAlloc: allocator('dPartition', 'dPartitionAlloc'),
  dPartitionAllocFirstFit: allocator('dPartition', 'dPartitionAllocFirstFit'),
  dPartitionFree: releaser('dPartition', 'dPartitionFree'),
  dPartitionFreeFirstFit: releaser('dPartition', 'dPartitionFreeFirstFit'),
  dPartitionWalkByAddr: walker('dPartition'),

  eFPartitionTotalSize: (host, [perSize, n]: [number, number]) => totalSize(host, perSize, n),

  eFPartitionInit: (host, [start, perSize, n]: [Address, number, number]) =>
    andThen(totalSize(host, perSize, n), (size) =>
      andThen(initialised(host, 'eFPartitionInit', [start, perSize, n], size), (handle) => {
        const { ledger, layouts } = host;
        const shape = ledger
          .view()
          .decode((memory) => eFPartitionShape(layouts.eFPartition, memory, { handle, start, perSize, n }, size));
        return andThen(shape, (found) => ledger.add(found).shape.handle);
      }),
    ),
  eFPartitionAlloc: allocator('eFPartition', 'eFPartitionAlloc'),
  eFPartitionFree: releaser('eFPartition', 'eFPartitionFree'),
  eFPartitionWalkByAddr: walker('eFPartition'),
};

/** With two heaps, it is not known beforehand which one malloc uses. */
function ofHeaps({ ledger: { heaps } }: PartitionHost): Territory | undefined {
  return heaps.length === 1 && heaps[0] ? { region: heaps[0] } : undefined;
}

function partitionOf({ ledger }: PartitionHost, kind: Kind, handle: Handle): RealPartition {
  const found = allocatorOf(ledger, handle);
  if (found instanceof RealPartition && found.kind === kind) return found;
  throw new Refusal('invalid-argument', t('this needs a handle that {0} returned', `${kind}Init`));
}

function allocator(kind: Kind, name: string) {
  return (host: PartitionHost, [handle, ...asked]: [Handle, ...number[]]): Awaitable<Address> => {
    const partition = partitionOf(host, kind, handle);
    const [size = partition.shape.perSize ?? 0] = asked;
    requirePositive(size);
    const result = host.call(name, [partition.shape.handle, ...asked.map(word)], { region: partition });
    return andThen(result, (address) => served(host, partition, name, address, size));
  };
}

function served({ ledger }: PartitionHost, partition: RealPartition, name: string, address: Address, size: number) {
  const memory = ledger.view();
  if (address === 0) return andThen(partition.read(memory), () => partition.refused(whyRefused(partition, name, size)));
  const objection = partition.objection(address, size);
  if (objection) ledger.context.fail('corrupt-chain', objection);
  return partition.served(memory, address, size);
}

function whyRefused({ decoded, shape }: RealPartition, name: string, size: number): string {
  const { free, largest } = freeSpace(decoded.holes);
  return shape.reader && !decoded.damage
    ? t(
        "the kernel's {0} returned NULL for {1} {1|byte|bytes}; {2} {2|is|are} free, and the largest hole is {3}",
        name,
        hex(size),
        hex(free),
        hex(largest),
      )
    : t("the kernel's {0} returned NULL for {1} {1|byte|bytes}", name, hex(size));
}

function releaser(kind: Kind, name: string) {
  return (host: PartitionHost, [handle, address]: [Handle, Address]): Awaitable<1> => {
    const partition = partitionOf(host, kind, handle);
    return release(host, partition, name, address, partition.shape.handle);
  };
}

/** What a student's free returns means nothing: some give 1, some 0, some an address. */
function release(
  host: PartitionHost,
  partition: RealPartition,
  name: string,
  address: Address,
  ...handle: Address[]
): Awaitable<1> {
  partition.requireLive(address);
  return andThen(host.call(name, [...handle, address], { region: partition, released: address }), () => {
    partition.returned(address);
    return 1 as const;
  });
}

function walker(kind: Kind) {
  return (host: PartitionHost, [handle]: [Handle]) =>
    andThen(host.walk(`${kind}WalkByAddr`, partitionOf(host, kind, handle)), () => 1);
}

function totalSize(host: PartitionHost, perSize: number, n: number): Awaitable<number> {
  requirePositive(perSize, 'perSize');
  requirePositive(n, 'n');
  return host.call('eFPartitionTotalSize', [word(perSize), word(n)]);
}

/** The first of `args` is the region's start. */
function initialised(host: PartitionHost, name: string, args: readonly number[], size: number): Awaitable<Address> {
  const [start = 0] = args;
  const result = andThen(requireRegion(host, start, size), () => host.call(name, args, { region: { start, size } }));
  return andThen(result, (handle) => {
    if (handle !== 0) return handle;
    throw new Refusal('invalid-argument', t("the kernel's {0} returned NULL", name));
  });
}

function requireRegion(host: PartitionHost, start: Address, size: number): Awaitable<void> {
  const end = word(word(start) + size);
  return andThen(start !== 0 && host.hasMemory(start, end), (exists) => {
    if (!exists) {
      throw new Refusal(
        'invalid-argument',
        t('the kernel has no memory for a partition from {0} to {1}', hex(start), hex(end)),
      );
    }
    const block = host.ledger.allocators.owner(start)?.blocks.at(start);
    if (!block || end <= block.address + block.size) return;
    const message = t(
      'the partition needs {0} {0|byte|bytes} from {1}, which do not fit in {2}',
      size,
      hex(start),
      nameBlock(block),
    );
    throw new Refusal('invalid-argument', message);
  });
}
