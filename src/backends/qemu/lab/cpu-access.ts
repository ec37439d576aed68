/** A lab's reads and writes. The guest's CPU makes them, so that they use its TLB, set A and D, and can fault. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import { Refusal } from '../../../kernel/core/context';
import { checkAccess } from '../../../kernel/core/misuse/access-check';
import type { Address } from '../../../machine/memory';
import { bugOf } from '../../../student-code/lab/bugs';
import { type CallTable, word } from '../../../student-code/lab/lookups';
import { addressOf, type Routine } from '../guest/cpu-routines';
import { requireOwnMemory } from '../guest/service-area';
import { type LabMachine } from './lab-machine';

const PAGE_FAULT = 14;

export const cpuCalls: CallTable<LabMachine> = {
  read8: reader('read8', 1),
  read16: reader('read16', 2),
  read32: reader('read32', 4),
  write8: writer('write8', 1),
  write16: writer('write16', 2),
  write32: writer('write32', 4),
  async memset(machine, [address, byte, length]: [Address, number, number]) {
    if (word(length) === 0) return address;
    await access(machine, [{ address, length, write: true }], 'memset', address, byte & 0xff, length);
    return address;
  },
  async memcpy(machine, [to, from, length]: [Address, Address, number]) {
    if (word(length) === 0) return to;
    const ranges = [
      { address: from, length, write: false },
      { address: to, length, write: true },
    ];
    const overlapsAhead = to > from && to < from + length;
    if (overlapsAhead) await access(machine, ranges, 'copyDown', to + length - 1, from + length - 1, length);
    else await access(machine, ranges, 'copyUp', to, from, length);
    return to;
  },
  invlpg: (machine, [address]: [Address]) => access(machine, [], 'invlpg', word(address)).then(() => 1),
  flushTlb: (machine) => access(machine, [], 'flushTlb', 0).then(() => 1),
};

function reader(routine: Routine, length: number) {
  return (machine: LabMachine, [address]: [Address]) =>
    access(machine, [{ address, length, write: false }], routine, address);
}

function writer(routine: Routine, length: number) {
  return (machine: LabMachine, [address, value]: [Address, number]) =>
    access(machine, [{ address, length, write: true }], routine, address, value >>> 0).then(() => 1);
}

async function access(
  machine: LabMachine,
  ranges: readonly { address: Address; length: number; write: boolean }[],
  routine: Routine,
  ...args: number[]
): Promise<number> {
  for (const { address, length, write } of ranges) {
    const end = machine.isPaging ? 2 ** 32 : machine.guest.ram;
    if (address < 0 || address + length > end) throw noMemoryAt(address < 0 ? address : Math.max(address, end));
    if (write) requireOwnMemory(address, length);
  }
  const outcome = await machine.run(addressOf(routine), args);
  if (outcome.kind === 'fault' && outcome.vector === PAGE_FAULT) throw noMemoryAt(outcome.address ?? 0);
  if (outcome.kind !== 'returned') throw bugOf(routine.startsWith('copy') ? 'memcpy' : routine, outcome);
  for (const range of ranges) checkAccess(machine.ledger, range);
  return outcome.value;
}

function noMemoryAt(address: Address): Refusal {
  return new Refusal('page-fault', t('the kernel has no memory at {0}, or it is read-only', hex(address)));
}
