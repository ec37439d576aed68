/** A lab's calls of the heap and the partitions, passed to the kernel. A misuse is refused before it gets there. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import { freeSpace } from '../../../model/statistics';
import { BOOT_SITE, Refusal } from '../../../kernel/core/context';
import { nameBlock } from '../../../kernel/core/misuse/naming';
import { requirePositive } from '../../../kernel/core/sizes';
import type { Address } from '../../../machine/memory';
import { Fetched } from '../fetched';
import { RAM } from '../../../student-code/records/ledger';
import { allocatorOf, type CallTable, type Handle, word } from '../../../student-code/records/lookups';
import { RealPartition, type Shape } from '../../../student-code/records/partition';
import { dPartitionShape, eFPartitionShape } from '../../../student-code/records/shapes';
import { clearScreen, readScreen } from '../screen';
import { requireOwnMemory } from './cpu-access';
import { bugOf, type LabMachine } from './lab-machine';

type Kind = Shape['kind'];

export const partitionCalls: CallTable<LabMachine> = {
  async malloc(machine, [size]: [number]) {
    requirePositive(size);
    const heap = heapOf(machine);
    const address = await machine.call('malloc', word(size));
    return served(machine, address ? heapOf(machine, address) : heap, 'malloc', address, size);
  },
  free: (machine, [address]: [Address]) =>
    address === 0 ? 1 : release(machine, heapOf(machine, address), 'free', address),
  async realloc(machine, [old, size]: [Address, number]) {
    requirePositive(size);
    const heap = heapOf(machine, old || undefined);
    if (old !== 0) heap.requireLive(old);
    const address = await machine.call('realloc', word(old), word(size));
    if (address !== 0) heap.returned(old);
    return served(machine, heap, 'realloc', address, size);
  },

  async dPartitionInit(machine, [start, size]: [Address, number]) {
    requirePositive(size);
    await requireRegion(machine, start, size);
    const handle = await initialised(machine, 'dPartitionInit', start, size);
    machine.ledger.add(dPartitionShape(machine.layouts.dPartition, handle, start, size));
    return handle;
  },
  dPartitionAlloc: allocator('dPartition', 'dPartitionAlloc'),
  dPartitionAllocFirstFit: allocator('dPartition', 'dPartitionAllocFirstFit'),
  dPartitionFree: releaser('dPartition', 'dPartitionFree'),
  dPartitionFreeFirstFit: releaser('dPartition', 'dPartitionFreeFirstFit'),
  dPartitionWalkByAddr: walker('dPartition'),

  eFPartitionTotalSize: (machine, [perSize, n]: [number, number]) => totalSize(machine, perSize, n),
  async eFPartitionInit(machine, [start, perSize, n]: [Address, number, number]) {
    const size = await totalSize(machine, perSize, n);
    await requireRegion(machine, start, size);
    const handle = await initialised(machine, 'eFPartitionInit', start, perSize, n);
    const { ledger, layouts } = machine;
    ledger.add(
      await eFPartitionShape(layouts.eFPartition, new Fetched(ledger.stub), { handle, start, perSize, n }, size),
    );
    return handle;
  },
  eFPartitionAlloc: allocator('eFPartition', 'eFPartitionAlloc'),
  eFPartitionFree: releaser('eFPartition', 'eFPartitionFree'),
  eFPartitionWalkByAddr: walker('eFPartition'),
};

/** The heap that holds `address`, or the main one. Where no variable has its handle, it is all that follows the kernel's start. */
export function heapOf({ ledger, guest, kernel }: LabMachine, address?: Address): RealPartition {
  const { initFailure } = guest.lessons;
  if (initFailure) throw bugOf('pMemInit()', initFailure);
  const { heaps } = ledger;
  const holder = address === undefined ? undefined : heaps.find((heap) => heap.holds(address));
  const start = kernel.segments[0]?.address ?? 0;
  return (
    holder ??
    heaps[0] ??
    ledger.partitionWith(start) ??
    ledger.add(dPartitionShape(undefined, start, start, RAM - start), { ...BOOT_SITE, name: 'heap' })
  );
}

function partitionOf({ ledger }: LabMachine, kind: Kind, handle: Handle): RealPartition {
  const found = allocatorOf(ledger, handle);
  if (found instanceof RealPartition && found.kind === kind) return found;
  throw new Refusal('invalid-argument', t('this needs a handle that {0} returned', `${kind}Init`));
}

function allocator(kind: Kind, name: string) {
  return async (machine: LabMachine, [handle, ...asked]: [Handle, ...number[]]): Promise<Address> => {
    const partition = partitionOf(machine, kind, handle);
    const [size = partition.shape.perSize ?? 0] = asked;
    requirePositive(size);
    const address = await machine.call(name, partition.shape.handle, ...asked.map(word));
    return served(machine, partition, name, address, size);
  };
}

async function served(machine: LabMachine, partition: RealPartition, name: string, address: Address, size: number) {
  const memory = new Fetched(machine.ledger.stub);
  if (address === 0) {
    await partition.read(memory);
    const { free, largest } = freeSpace(partition.holes());
    const isKnown = partition.shape.reader && !partition.decoded.damage;
    return partition.refused(
      isKnown
        ? t(
            "the kernel's {0} returned NULL for {1} {1|byte|bytes}; {2} {2|is|are} free, and the largest hole is {3}",
            name,
            hex(size),
            hex(free),
            hex(largest),
          )
        : t("the kernel's {0} returned NULL for {1} {1|byte|bytes}", name, hex(size)),
    );
  }
  const objection = partition.objection(address, size);
  if (objection) machine.context.fail('corrupt-chain', objection);
  await partition.served(memory, address, size);
  return address;
}

function releaser(kind: Kind, name: string) {
  return (machine: LabMachine, [handle, address]: [Handle, Address]): Promise<1> => {
    const partition = partitionOf(machine, kind, handle);
    return release(machine, partition, name, address, partition.shape.handle);
  };
}

/** What the kernel's free returns means nothing: some give 1, some 0, some an address. */
async function release(
  machine: LabMachine,
  partition: RealPartition,
  name: string,
  address: Address,
  ...handle: Address[]
): Promise<1> {
  partition.requireLive(address);
  await machine.call(name, ...handle, address);
  partition.returned(address);
  return 1;
}

function walker(kind: Kind) {
  return async (machine: LabMachine, [handle]: [Handle]): Promise<1> => {
    const { shape } = partitionOf(machine, kind, handle);
    const { context, ledger } = machine;
    await clearScreen(ledger.stub);
    await machine.call(`${kind}WalkByAddr`, shape.handle);
    if (context.notices.length === 0) for (const line of await readScreen(ledger.stub)) if (line) context.print(line);
    return 1;
  };
}

function totalSize(machine: LabMachine, perSize: number, n: number): Promise<number> {
  requirePositive(perSize, 'perSize');
  requirePositive(n, 'n');
  return machine.call('eFPartitionTotalSize', word(perSize), word(n));
}

async function initialised(machine: LabMachine, name: string, ...args: number[]): Promise<Address> {
  const handle = await machine.call(name, ...args);
  if (handle !== 0) return handle;
  throw new Refusal('invalid-argument', t("the kernel's {0} returned NULL", name));
}

async function requireRegion(machine: LabMachine, start: Address, size: number): Promise<void> {
  const end = word(word(start) + size);
  const isMapped = async (address: Address) => (await machine.ledger.stub.readAvailable(address, 1)).length > 0;
  const exists = machine.isPaging ? (await isMapped(start)) && (await isMapped(end - 1)) : end <= RAM;
  if (start === 0 || !exists) {
    throw new Refusal(
      'invalid-argument',
      t('the kernel has no memory for a partition from {0} to {1}', hex(start), hex(end)),
    );
  }
  requireOwnMemory(start, size);
  const block = machine.ledger.allocators.owner(start)?.blocks.at(start);
  if (block && end > block.address + block.size) {
    const message = t(
      'the partition needs {0} {0|byte|bytes} from {1}, which do not fit in {2}',
      size,
      hex(start),
      nameBlock(block),
    );
    throw new Refusal('invalid-argument', message);
  }
}
