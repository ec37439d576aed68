/** What a course's lab adds to the emulator, so that the calls of that lab go to the student's source. */
import type { Kernel } from '../../../kernel/core/kernel';
import type { Builtin } from '../../../language/catalogue/declaration';
import type { TraceHeap } from '../../../runtime/scripts/trace-heap';
import type { Arguments } from '../../../runtime/targets/target';
import type { Value } from '../../../runtime/values/value';
import type { WasmMachine } from '../wasm-machine';
import type { SourceCaller } from './source-caller';

/** What is learnt of a source once, before any run. */
export interface SourceLab {
  /** The built-ins, and the source's functions, that its `Served` answers. */
  readonly names: ReadonlySet<string>;
  /** A lab's `malloc` is the student's. The emulated heap then moves to other addresses, and the views hide it. */
  readonly ownsHeap: boolean;
  /** See `StudentSource`. */
  readonly coremapSize?: number | undefined;
  /** A short lab for F5 on the file, in the user's language. */
  workload(): string;
  /** Called at each boot, with the machine in the state that the opener left. */
  start(surroundings: Surroundings): Served;
}

export interface Surroundings {
  readonly caller: SourceCaller;
  /**
   * The views, and the checks of a lab's reads and writes, know each allocator that is added to `kernel.allocators`.
   */
  readonly kernel: Kernel;
  readonly againstEmulator: boolean;
}

/** One boot's state. It is checkpointed, so it must be ordinary data; see machine/checkpoint.ts. */
export interface Served {
  /**
   * Undefined passes the call on to the next lab and then to the emulator, for example when the handle belongs to
   * another lab.
   */
  perform(builtin: Builtin, args: Arguments): Value | undefined;
  /** What the views cannot show, and why. */
  notes?(): readonly string[];
  /** For a malloc trace of at most `size` bytes. */
  traceHeap?(size: number): TraceHeap | undefined;
}

/** Undefined if the source is not of its course. It may call the code, and then must restore it or `finishBoot`. */
export type SourceLabOpener = (machine: WasmMachine) => Promise<SourceLab | undefined> | SourceLab | undefined;
