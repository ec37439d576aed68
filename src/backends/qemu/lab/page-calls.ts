/** A lab's calls of the page functions, passed to the kernel. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import { Refusal } from '../../../kernel/core/context';
import { doubleFree } from '../../../kernel/core/misuse/bad-free';
import { requirePositive } from '../../../kernel/core/sizes';
import { type Address, PAGE_SIZE } from '../../../machine/memory';
import { Fetched } from '../fetched';
import { type CallTable, word } from '../../../student-code/lab/lookups';
import { poolName, type RealPool } from '../pool';
import type { LabMachine } from './lab-machine';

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
    const address = await machine.call(name, [type, word(n)]);
    if (address !== 0) {
      pool?.served(address, n);
      return address;
    }
    if (pool) pool.usage.failed++;
    return machine.context.fail('out-of-memory', t("the kernel's {0} returned NULL for {1} {1|page|pages}", name, n));
  };
}

function releaser(name: string) {
  return async (machine: LabMachine, [type, start, n]: [number, Address, number]): Promise<1> => {
    const pool = poolFor(machine, name, type, n);
    if (pool) await requireUsed(pool, new Fetched(machine.ledger.stub), start, start + n * PAGE_SIZE);
    await machine.call(name, [type, word(start), word(n)]);
    pool?.returned(start, n);
    return 1;
  };
}

/** Undefined where the kernel's pools were not found. Its functions are called all the same. */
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
  await pool.read(memory);
  const hole = pool.holes().find((each) => each.start < end && start < each.start + each.size);
  if (hole) throw doubleFree(pool, Math.max(start, hole.start), end);
}
