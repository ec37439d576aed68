import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Fit } from '../../model/allocator-state';
import type { Snapshot } from '../../model/snapshot';
import type { Address } from '../../machine/memory';
import type { Ram } from '../../machine/ram';
import { Refusal, type CallContext } from '../core/context';
import type { Kernel } from '../core/kernel';
import { Registry } from '../core/registry';
import { Heap } from './heap';
import { Shell } from './shell';
import { Tasks } from './tasks';

/**
 * The kernel without paging: an address is a place in RAM.
 *
 *   0            0xA0000   1 MiB    kernelEnd                end of good memory
 *   | low memory | no RAM  | kernel | heap, one dPartition   |
 */
export class FlatKernel implements Kernel {
  readonly name = 'flat';
  readonly memory: Ram;
  readonly labMemory: Ram;
  readonly view: Ram;
  readonly allocators = new Registry();
  readonly heap: Heap;
  readonly shell: Shell;
  readonly tasks: Tasks;

  constructor(
    readonly context: CallContext,
    readonly ram: Ram,
    heap: { start: Address; end: Address; fit: Fit },
  ) {
    this.memory = this.labMemory = this.view = ram;
    this.heap = new Heap(this, heap.start, heap.end - heap.start, { fit: heap.fit });
    this.shell = new Shell(ram, this.heap, context);
    this.tasks = new Tasks(this, this.heap);
  }

  physical(address: Address): Address | undefined {
    return this.ram.covers(address, 1) ? address : undefined;
  }

  demand(address: Address, length: number): void {
    if (this.ram.covers(address, length)) return;
    const missing = address < 0 ? address : Math.max(address, this.ram.size);
    throw new Refusal('page-fault', t('there is no memory at {0}: RAM ends at {1}', hex(missing), hex(this.ram.size)));
  }

  snapshot(): Snapshot {
    const { commands, damage } = this.shell.decode();
    const notes = damage && [t('{0} is damaged: {1}', t('the list of commands'), damage.message)];
    return { kernel: 'flat', ram: this.ram.size, allocators: this.allocators.describe(), pools: [], commands, notes };
  }
}
