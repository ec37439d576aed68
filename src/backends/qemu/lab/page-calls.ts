/** A lab's calls of the page functions, passed to the kernel. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import { Refusal } from '../../../kernel/core/context';
import { doubleFree } from '../../../kernel/core/misuse/bad-free';
import { requirePositive } from '../../../kernel/core/sizes';
import { type Address, PAGE_SIZE } from '../../../machine/memory';
import type { Site } from '../../../model/allocator-state';
import { Fetched } from '../fetched';
import { type CallTable, word } from '../../../student-code/lab/lookups';
import { poolName, type RealPool } from '../pool';
import type { LabMachine } from './lab-machine';

/** An address that was given out before, and the line that got it. */
interface Earlier {
  readonly address: Address;
  readonly site: Site;
}

export const pageCalls: CallTable<LabMachine> = {
  allocatePages: allocator('allocatePages'),
  allocatePhysicalPages: allocator('allocatePhysicalPages'),
  releasePages: releaser('releasePages'),
  releasePhysicalPages: releaser('releasePhysicalPages'),
  vaddr2paddr: (machine, [address]: [Address]) => machine.call('vaddr2paddr', [word(address)]),
  toPDE: (machine, [address]: [Address]) => machine.call('toPDE', [word(address)]),
  toPTE: (machine, [address]: [Address]) => machine.call('toPTE', [word(address)]),
};

function allocator(name: string) {
  return async (machine: LabMachine, [type, n]: [number, number]): Promise<Address> => {
    const pool = poolFor(machine, name, type, n);
    const usedBefore = isPhysical(name) ? undefined : await usedFrames(machine, type);
    // A request that can never fit maps nothing, but may evict everything.
    const work = pool && n > pool.place.pages ? pool.blocks.used / PAGE_SIZE : n;
    const address = await machine.callFor(work, name, [type, word(n)]);
    if (address === 0) {
      if (pool) pool.usage.failed++;
      return machine.context.fail('out-of-memory', t("the kernel's {0} returned NULL for {1} {1|page|pages}", name, n));
    }
    const end = address + n * PAGE_SIZE;
    if (address % PAGE_SIZE !== 0 || (pool && (address < pool.start || end > pool.start + pool.size))) {
      const message = t(
        "the kernel's {0} returned {1} for {2} {2|page|pages}, which {2|is|are} not in its pool",
        name,
        hex(address),
        n,
      );
      machine.context.fail('corrupt-chain', message);
      return address;
    }
    const earlier = isPhysical(name)
      ? takeFrames(machine, address, end)
      : await liveWithin(machine, pool, address, n, usedBefore);
    if (earlier) {
      const message = t(
        "the kernel's {0} returned {1}, but {2} is still in use (allocated at line {3})",
        name,
        hex(address),
        hex(earlier.address),
        earlier.site.line,
      );
      machine.context.fail('corrupt-chain', message);
    }
    pool?.served(address, n);
    await pool?.tryToRead(machine.ledger.view());
    return address;
  };
}

const isPhysical = (name: string) => name.includes('Physical');

/** Records that the lab holds these frames. Returns the first one that it already held. This needs no pool. */
function takeFrames({ frames, context }: LabMachine, start: Address, end: Address): Earlier | undefined {
  let earlier: Earlier | undefined;
  for (let address = start; address < end; address += PAGE_SIZE) {
    const site = frames.get(address);
    earlier ??= site && { address, site };
    frames.set(address, context.site);
  }
  return earlier;
}

/** Finds a new page that is still in use and was not evicted. An eviction is seen from the frames that it frees. */
async function liveWithin(
  machine: LabMachine,
  pool: RealPool | undefined,
  start: Address,
  n: number,
  usedBefore: number | undefined,
): Promise<Earlier | undefined> {
  const block = pool?.blocks.within(start, start + n * PAGE_SIZE).find(({ freedAt }) => !freedAt);
  if (!block || usedBefore === undefined) return undefined;
  const taken = ((await usedFrames(machine, pool?.id === 'userVirtual' ? 0 : 1)) ?? 0) - usedBefore;
  return taken >= n ? { address: Math.max(start, block.start), site: block.site } : undefined;
}

async function usedFrames({ ledger }: LabMachine, type: number): Promise<number | undefined> {
  const pool = ledger.pools.find(({ id }) => id === poolName('allocatePhysicalPages', type));
  return pool && (await pool.tryToRead(ledger.view())) ? pool.statistics().used / PAGE_SIZE : undefined;
}

function releaser(name: string) {
  return async (machine: LabMachine, [type, start, n]: [number, Address, number]): Promise<1> => {
    const pool = poolFor(machine, name, type, n);
    if (pool) await requireUsed(pool, new Fetched(machine.ledger.stub), start, start + n * PAGE_SIZE);
    await machine.call(name, [type, word(start), word(n)]);
    pool?.returned(start, n);
    if (isPhysical(name))
      for (const frame of machine.frames.keys())
        if (frame >= start && frame < start + n * PAGE_SIZE) machine.frames.delete(frame);
    return 1;
  };
}

/** Undefined if the kernel's pools were not found. Its functions are still called. */
function poolFor({ ledger }: LabMachine, name: string, type: number, n: number): RealPool | undefined {
  if (type !== 0 && type !== 1)
    throw new Refusal('invalid-argument', t('type must be KERNEL or USER, but is {0}', type));
  requirePositive(n, 'n');
  return ledger.pools.find(({ id }) => id === poolName(name, type));
}

async function requireUsed(pool: RealPool, memory: Fetched, start: Address, end: Address): Promise<void> {
  if (start % PAGE_SIZE !== 0 || start < pool.start || end > pool.start + pool.size) {
    throw new Refusal('invalid-free', t('{0} to {1} are not pages of the pool "{2}"', hex(start), hex(end), pool.id));
  }
  const free = (await pool.tryToRead(memory)) ? pool.freePartOf({ start, size: end - start }) : undefined;
  if (free !== undefined) throw doubleFree(pool, free, end);
}
