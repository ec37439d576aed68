/** What any machine that runs a student's code offers. Layout learning, labs and the checker need no more. */
import type { Awaitable } from '../base/awaitable';
import type { Address, ReadonlyMemory } from '../machine/memory';
import type { AddressSpace } from '../model/snapshot';
import type { CodeFile } from './code-file';
import type { Outcome } from './outcome';

export interface Range {
  readonly start: Address;
  readonly size: number;
}

export interface CallOptions {
  /** How long the call may run before it counts as a hang. A machine that can count instructions reads no clock. */
  readonly patienceMs?: number;
  /** What the stack holds beforehand. The default, 0xCD, reveals locals that were never set. */
  readonly stackByte?: number;
  /** Saves the time that it takes to find the head of an endless loop. */
  readonly roughly?: boolean;
  /** A write to these bytes ends the call as a `watch` failure. */
  readonly watch?: Range;
}

/** A stopped machine's memory. It is valid until the machine runs again. */
export interface MemoryView {
  /** `decoder` must only read: it may be run several times, until all that it reads has been fetched. */
  decode<Result>(decoder: (memory: ReadonlyMemory) => Result): Awaitable<Result>;
}

export interface CodeMachine {
  readonly file: CodeFile;
  /** Memory for arenas that does not come from the student's own allocator. It is page-aligned. */
  readonly room: Range;
  /** Puts the code's variables back as they were after boot. `room` may keep its contents. */
  restore(): Awaitable<void>;
  /** Calls the function at a symbol's address. After a failure, restore before the next call. */
  call(address: Address, args: readonly number[], options?: CallOptions): Awaitable<Outcome>;
  /** A copy of the bytes up to the first that cannot be read. */
  read(address: Address, length: number, space?: AddressSpace): Awaitable<Buffer>;
  write(address: Address, bytes: Uint8Array, space?: AddressSpace): Awaitable<void>;
  view(space?: AddressSpace): MemoryView;
}

export function wordAt(view: MemoryView, address: Address): Awaitable<number> {
  return view.decode((memory) => memory.read32(address));
}
