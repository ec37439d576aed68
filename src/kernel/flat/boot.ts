import { byteSize, hex } from '../../base/format';
import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import type { Fit } from '../../model/allocator-state';
import { COMMAND } from '../../decode/commands';
import type { Address } from '../../machine/memory';
import { PC_HOLE, Ram } from '../../machine/ram';
import { BOOT_SITE, Refusal, type CallContext } from '../core/context';
import { EMB_BYTES } from '../allocators/partitions/emb-chain';
import { roundUp } from '../core/sizes';
import { FlatKernel } from './flat-kernel';
import { probe } from './probe';

export interface FlatOptions {
  readonly ram?: number;
  readonly kernelEnd?: Address;
  readonly fit?: Fit;
  readonly badMemory?: Address;
  /** RAM that exists already, and where the heap is to end in it. */
  readonly memory?: Ram;
  readonly heapEnd?: Address;
}

export interface BootCommand {
  readonly name: string;
  readonly code: Address;
  readonly description: string;
}

const MiB = 0x100000;
export const KERNEL_START = MiB;
const GRAIN = 0x1000;
const RECORD_BLOCK = roundUp(COMMAND.bytes, 8) + 4;
const HEAP_SITE = Object.freeze({ ...BOOT_SITE, name: 'heap' });

/** Probes memory, sets the heap up and registers `commands`. A refused boot prints nothing. */
export function bootFlat(context: CallContext, options: FlatOptions, commands: readonly BootCommand[]): FlatKernel {
  const { ram: ramSize = 128 * MiB, kernelEnd = 0x1055b0, fit = 'first', badMemory } = options;
  const ram = options.memory ?? buildRam(ramSize, badMemory);
  const size = probe(ram, KERNEL_START, GRAIN);
  const end = options.heapEnd ?? KERNEL_START + size;
  requireHeap(kernelEnd, end, EMB_BYTES + Math.max(1, commands.length) * RECORD_BLOCK);

  // What the kernel does for itself belongs to no line of the lab, and stops no debugger.
  const caller = { site: context.site, call: context.call, observer: context.observer };
  Object.assign(context, { site: HEAP_SITE, call: 0, observer: undefined });
  try {
    const kernel = new FlatKernel(context, ram, { start: kernelEnd, end, fit });
    for (const { name, code, description } of commands) {
      context.site = Object.freeze({ ...BOOT_SITE, name });
      kernel.shell.add(name, code, description);
    }
    context.print(`MemStart: ${hex(KERNEL_START)}`);
    context.print(`MemSize: ${hex(size)}`);
    return kernel;
  } finally {
    Object.assign(context, caller);
  }
}

function buildRam(size: number, badMemory: Address | undefined): Ram {
  if (size > LIMITS.ramBytes)
    throw new InputError(t('a machine may have at most {0} of RAM', byteSize(LIMITS.ramBytes)));
  if (size <= KERNEL_START) throw invalid(t('the flat kernel needs more than 1 MiB of RAM, but ram is {0}', size));
  if (badMemory === undefined) return new Ram(size, [PC_HOLE]);
  if (badMemory < 0 || badMemory >= size) {
    throw invalid(t('badMemory is {0}, outside RAM, which ends at {1}', hex(badMemory), hex(size)));
  }
  return new Ram(size, [PC_HOLE, { start: badMemory, end: badMemory + 1 }]);
}

function requireHeap(start: Address, end: Address, needed: number): void {
  if (start < KERNEL_START)
    throw invalid(t('the kernel is loaded at 0x100000, so kernelEnd cannot be {0}', hex(start)));
  if (end - start < needed) {
    throw invalid(
      t(
        'good memory ends at {0}, but the heap needs at least {1} {1|byte|bytes} from kernelEnd, {2}',
        hex(end),
        hex(needed),
        hex(start),
      ),
    );
  }
}

function invalid(message: string): Refusal {
  return new Refusal('invalid-argument', message);
}
