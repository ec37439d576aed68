/** A machine that runs a program with a C library, in our own process. It answers at once. */
import type { BlockMap } from '../kernel/core/block-map';
import type { Address } from '../machine/memory';
import type { Ram } from '../machine/ram';
import type { Site } from '../model/allocator-state';
import type { CallOptions, CodeMachine } from './machine';
import type { Outcome } from './outcome';
import type { CodeFrame } from './position';
import type { TraceableMachine } from './tracing';

export interface HostedMachine extends TraceableMachine {
  readonly ram: Ram;
  readonly process: {
    /** `mem_sbrk` has given out the bytes from `breakStart` up to `break`. */
    readonly breakStart: Address;
    break: Address;
    breakLimit: Address;
    /** The code's pointers into that heap may differ from the addresses that we show. `notes` then explains it. */
    readonly pointers: { toAddress(pointer: number): Address; notes(): string[] };
    /** The C library's malloc. */
    readonly heap: {
      readonly blocks: BlockMap;
      holds(address: Address): boolean;
      allocate(size: number, site: Site): Address;
    };
  };
  /** `guard` says what lies at bytes that the code must not write, or nothing if it may. */
  readonly monitor: { guard: ((address: Address, length: number) => string | undefined) | undefined };
  restore(): void;
  call(address: Address, args: readonly number[], options?: CallOptions): Outcome;
  read(address: Address, length: number): Buffer;
  write(address: Address, bytes: Uint8Array): void;
  /** The frames of the call that is running or was abandoned, innermost first. */
  frames(): readonly CodeFrame[];
}

export function isHosted<Machine extends CodeMachine>(machine: Machine): machine is Machine & HostedMachine {
  return 'process' in machine && 'monitor' in machine;
}

/** One call into a student's code. */
export interface CodeCall {
  readonly address: Address;
  readonly args: readonly number[];
}
