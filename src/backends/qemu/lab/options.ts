/** A lab's `boot` on a real kernel. */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { Builtin } from '../../../language/catalogue/declaration';
import { bootLine } from '../../../language/wrong-kernel';
import { PAGE_SIZE } from '../../../machine/memory';
import type { Arguments } from '../../../runtime/targets/target';
import { partitionFacts, requireOptions } from '../../../student-code/lab/options';
import { RAM } from '../../../student-code/records/ledger';
import type { LabMachine } from './lab-machine';

const MiB = 1024 * 1024;
/** A kernel counts the memory above the first MiB, without the 128 KiB that the BIOS keeps at its end. */
const UNPOOLED = MiB + 128 * 1024;
const LEAST_RAM = 4 * MiB;
const WITHOUT_PAGING = ['allocatePhysicalPages', 'releasePhysicalPages', 'pool'];

/** The RAM that a paging kernel has put in its pools, with what lies below them. */
export function pooledRam({ ledger }: LabMachine): number | undefined {
  const user = ledger.pools.find(({ id }) => id === 'user');
  return user && user.start + user.place.pages * PAGE_SIZE;
}

/** The kernel has booted already. For "paged", it boots again with less `ram`, and is asked to turn paging on. */
export async function boot(machine: LabMachine, builtin: Builtin, args: Arguments): Promise<1> {
  const { kernel, ledger } = machine;
  if (machine.isUsed)
    throw new InputError(t('the machine has booted already: call boot only once, before any other kernel call'));
  if (args[0] === 'flat') {
    if (machine.isPaging && ledger.heaps.length === 0 && !machine.has('malloc')) {
      throw new InputError(
        t('{0} is a paging kernel without a heap: begin the lab with {1}', kernel.path, bootLine('paged')),
      );
    }
    const kernelEnd = ledger.heaps.length > 0 ? Math.min(...ledger.heaps.map(({ start }) => start)) : undefined;
    requireOptions(builtin, args, { ram: RAM, kernelEnd, fit: partitionFacts(machine.layouts).fit });
    return 1;
  }
  const ram = args[builtin.parameters.findIndex(({ name }) => name === 'ram')];
  const installed = typeof ram === 'number' ? Math.round((ram + UNPOOLED) / MiB) * MiB : RAM;
  if (installed >= LEAST_RAM && installed < RAM) await machine.reboot(installed);
  if (!machine.isPaging) await turnPagingOn(machine);
  requireOptions(builtin, args, { kernel: 'paged', ram: pooledRam(machine), evict: 'none' });
  return 1;
}

async function turnPagingOn(machine: LabMachine): Promise<void> {
  const { kernel, ledger } = machine;
  const init = kernel.symbol('pagingInit');
  if (init) await machine.demand('pagingInit()', init.address, []);
  machine.isPaging = (await ledger.translate(0)) !== undefined;
  await ledger.catchUp();
  // The physical pools need no paging.
  if (!machine.isPaging && !machine.has('allocatePhysicalPages')) throw pagingStaysOff(machine);
}

/** Refuses a built-in of the paged kernel that cannot work yet. */
export function requirePaging(machine: LabMachine, { name }: Builtin): void {
  const isAsFarAsItGoes = !machine.kernel.symbol('pagingInit') || machine.ledger.pools.length > 0;
  if (machine.isPaging || (isAsFarAsItGoes && WITHOUT_PAGING.includes(name))) return;
  if (isAsFarAsItGoes) throw pagingStaysOff(machine);
  throw new InputError(t('{0} needs paging, which is off: begin the lab with {1}', name, bootLine('paged')));
}

function pagingStaysOff({ kernel }: LabMachine): InputError {
  return new InputError(
    t(
      '{0} has not turned paging on, and has no pagingInit that does so; use --entry to name a function that runs after paging is on',
      kernel.path,
    ),
  );
}
