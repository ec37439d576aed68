import type { CallContext } from '../../kernel/core/context';
import type { Kernel } from '../../kernel/core/kernel';
import type { Fit } from '../../model/allocator-state';
import type { PagerState } from '../../model/paging-state';
import type { Snapshot } from '../../model/snapshot';
import type { Closure } from '../values/value';

/** What `compare` and the command line put in place of a lab's own choices. */
export interface Overrides {
  readonly fit?: Fit;
  readonly policy?: string;
  readonly frames?: number;
}

/** What the built-ins see of the emulator. */
export interface EmulatorState {
  readonly context: CallContext;
  readonly overrides: Overrides;
  /** How the lab writes its numbers. A textbook's problem is explained in the same way. */
  readonly labRadix: 'hex' | 'decimal';
  /** The running kernel; the flat one boots if none has. */
  readonly kernel: Kernel;
  /** Undefined until `boot` or the first kernel call. */
  booted: Kernel | undefined;
  /** The lab functions that records in RAM point to. A string names a built-in shell command. */
  readonly functions: (Closure | string)[];
  /** The frames of a page trace or of `simulate`, which need no kernel. */
  simulation: { describe(): PagerState } | undefined;
  /** The MMU or the segment table that the lab used last, unless it has switched to other paging since. */
  translator: { describe(): Pick<Snapshot, 'mmu' | 'segments' | 'pager'> } | undefined;
  /** What `tick` acts on: the frames that were set up last, by whichever built-in. */
  newestFrames: { tick(): void } | undefined;
}
