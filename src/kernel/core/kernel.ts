import type { Snapshot } from '../../model/snapshot';
import type { Address, Memory, ReadonlyMemory } from '../../machine/memory';
import type { Ram } from '../../machine/ram';
import type { CallContext } from './context';
import type { Registry } from './registry';

/**
 * What the flat and the paged kernel have in common. All of its state must follow the rules in machine/checkpoint.ts.
 */
export interface Kernel {
  readonly name: 'flat' | 'paged';
  readonly context: CallContext;
  readonly ram: Ram;
  /** Memory as the CPU reaches it: through the MMU where there is one, which may throw a `page-fault` Refusal. */
  readonly memory: Memory;
  /** Like `memory`, for a lab's own reads and writes: Step Into shows how their addresses are translated. */
  readonly labMemory: Memory;
  /** The same addresses for views and checks: no fault, no TLB, no accessed bit. */
  readonly view: ReadonlyMemory;
  readonly allocators: Registry;
  /** Where a virtual address lies in RAM now, found without changing anything. */
  physical(address: Address): Address | undefined;
  /** Lets the debugger change a byte of a page that has no frame now. */
  writeEvicted?(address: Address, byte: number): void;
  /** Throws a `page-fault` Refusal unless all of this access can be made, so that a refused access changes nothing. */
  demand(address: Address, length: number, access: 'read' | 'write'): void;
  /** Never throws and never changes the machine, also in the middle of a call. */
  snapshot(): Snapshot;
}
