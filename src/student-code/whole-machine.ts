/** What a machine that boots a whole kernel offers beyond `CodeMachine`. The checks of paging and of boot need it. */
import type { Awaitable } from '../base/awaitable';
import { type Address, PAGE_SIZE } from '../machine/memory';
import { frameOf, hasTable, LARGE_PAGE_SIZE, PRESENT, TABLE_ENTRIES } from '../translation/page-format';
import type { CodeSite, CodeSymbol } from './code-file';
import type { CallOptions, CodeMachine, Range } from './machine';
import type { Failure, Outcome } from './outcome';

/** Where an access through NULL lands. A kernel has memory there, so nothing faults. */
export const NULL_BYTES: Range = { start: 0, size: 64 };

export interface BootRequest {
  /** In bytes, a whole number of MiB. */
  readonly ram?: number;
  /** Fills in `heaps`, which slows the boot a little. */
  readonly notesHeaps?: boolean;
  /** Runs `pagingInit` if there is one and silences printing. `restore` then covers the pools and page tables too. */
  readonly forPages?: boolean;
}

/** A call of dPartitionInit during the boot. */
export interface BootHeap extends Range {
  readonly site: CodeSite;
}

export interface BootLessons {
  /** It was stopped at a named function, so its heaps were made while we did not watch, or are not made yet. */
  isAtEntry?: boolean;
  /** An address in the stack on which pMemInit is called. */
  stack?: Address;
  /** osStart did not get as far as pMemInit, so we call that from osStart's entry. */
  initIsUnreached?: boolean;
  /** pMemInit did not return. The kernel can still be called. */
  initFailure?: Failure;
  /** malloc's handles that pMemInit leaves at 0, so that the boot must go on until they are set. */
  lateHandles?: readonly CodeSymbol[];
  /** Those that were not set then either. */
  unsetHandles?: readonly CodeSymbol[];
}

export interface WholeMachine extends CodeMachine {
  readonly ram: number;
  readonly lessons: BootLessons;
  readonly heaps: readonly BootHeap[];
  /** The physical memory of the kernel's code and variables. */
  readonly loaded: readonly Range[];
  /** CR3. Undefined unless two-level paging is on. */
  pageDirectory(): Awaitable<Address | undefined>;
  /** Makes the CPU write a word, which unlike `write` goes through the TLB and can fault. */
  store(address: Address, value: number): Awaitable<Outcome>;
  flushTlb(): Awaitable<void>;
  /** A read of `range` ends the call as a `watch` failure. */
  callWatchingReads(address: Address, args: readonly number[], range: Range, options?: CallOptions): Awaitable<Outcome>;
  /** The first byte of the kernel's functions that is no longer as it was built. */
  firstChangedCode(): Awaitable<Address | undefined>;
  /**
   * A clock for timing a call, which does not count time spent waiting for a busy host.
   * It starts again with a new boot.
   */
  cpuMs(): number;
  stop(): Awaitable<void>;
}

export function isWhole(machine: CodeMachine): machine is WholeMachine {
  return 'pageDirectory' in machine;
}

/** What a page directory maps with 4 KiB pages. */
export interface Mappings {
  /** The frames of the directory and of its tables. */
  readonly tables: ReadonlySet<Address>;
  /** The frame of each page. A table that several PDEs share counts once, under the last of them. */
  readonly frames: ReadonlyMap<Address, Address>;
}

export async function readMappings(machine: Pick<CodeMachine, 'read'>, cr3: Address): Promise<Mappings> {
  const readTable = async (frame: Address) =>
    Buffer.concat([await machine.read(frame, PAGE_SIZE, 'physical')], PAGE_SIZE);
  const directory = await readTable(frameOf(cr3));
  const tables = new Set([frameOf(cr3)]);
  const frames = new Map<Address, Address>();
  for (let index = TABLE_ENTRIES - 1; index >= 0; index--) {
    const pde = directory.readUInt32LE(4 * index);
    if (!hasTable(pde) || tables.has(frameOf(pde))) continue;
    tables.add(frameOf(pde));
    const table = await readTable(frameOf(pde));
    for (let entry = 0; entry < TABLE_ENTRIES; entry++) {
      const pte = table.readUInt32LE(4 * entry);
      if (pte & PRESENT) frames.set(index * LARGE_PAGE_SIZE + entry * PAGE_SIZE, frameOf(pte));
    }
  }
  return { tables, frames };
}
