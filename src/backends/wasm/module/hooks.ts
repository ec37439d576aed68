/** The calls that are put into a student's code. `at` is an address in the code as the linker wrote it. */
import { type Signature, TYPE } from './binary';

export interface Hooks {
  enter(at: number): void;
  /** The function's frame reaches from `base` up to `top`. */
  frame(base: number, top: number): void;
  leave(at: number): void;
  /** Before `leave`, in a function that lacks a `return`. With 0, it returns what its last callee did. */
  hasResult(at: number): number;
  /** In such a function, after a call that has no result of the function's return type. */
  noResult(): void;
  /** Called where the line may have changed. `key` numbers the pair of file and line. */
  line(at: number, key: number): void;
  loop(at: number, key: number): void;
  branch(condition: number, at: number): number;
  /** `access` is `16 * at + length`. The result is the address that is really used. */
  load(address: number, access: number): number;
  store(address: number, access: number): number;
  /** For a pointer of more than 32 bits. The result is its address in RAM. */
  narrow(pointer: bigint, at: number): number;
  copy(to: number, from: number, length: number): void;
  fill(to: number, byte: number, length: number): void;
}

const { i32, i64 } = TYPE;
const taking = (parameters: number[], ...results: number[]): Signature => ({ parameters, results });

export const HOOK_SIGNATURES: Readonly<Record<keyof Hooks, Signature>> = {
  enter: taking([i32]),
  frame: taking([i32, i32]),
  leave: taking([i32]),
  hasResult: taking([i32], i32),
  noResult: taking([]),
  line: taking([i32, i32]),
  loop: taking([i32, i32]),
  branch: taking([i32, i32], i32),
  load: taking([i32, i32], i32),
  store: taking([i32, i32], i32),
  narrow: taking([i64, i32], i32),
  copy: taking([i32, i32, i32]),
  fill: taking([i32, i32, i32]),
};

export const HOOK_NAMES = Object.keys(HOOK_SIGNATURES) as (keyof Hooks)[];
