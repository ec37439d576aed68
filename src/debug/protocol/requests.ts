/** What the adapter adds to the Debug Adapter Protocol. The extension's views use this. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Place } from '../../base/input-error';
import type { Fit, Site } from '../../model/allocator-state';
import type { Patch } from '../../model/patch';
import type { SessionState } from '../../model/session-state';
import type { ByteRange } from '../../model/snapshot';
import type { Timeline } from '../../model/timeline';

export interface InitializeArguments extends Dap.InitializeRequestArguments {
  /** The ticked filters of a client that has its own list of them. It is then offered no second list. */
  readonly ownFilters?: Dap.ExceptionFilterOptions[];
}

export interface LaunchOptions {
  /** A lab or trace, as a path or URI. Without it the session is the emulated OS's prompt. */
  readonly program?: string;
  /** The program's text, for an editor that has not saved it. */
  readonly text?: string;
  readonly stopOnEntry?: boolean;
  /** Stops after the last statement, with a verdict. Going on from there ends the session. */
  readonly stopAtEnd?: boolean;
  readonly noDebug?: boolean;
  /** Runs only the test with this name. */
  readonly test?: string;
  readonly explain?: boolean;
  /** Seconds of running before a lab without debugging is ended; 0 for none. */
  readonly timeout?: number;
  readonly lang?: string;
  /** Whether integers are shown in hex at first. */
  readonly hex?: boolean;
  /** Asks for `memoryLab/state` events. */
  readonly views?: boolean;

  readonly size?: number | string;
  readonly base?: number | string;
  readonly fit?: Fit;
  readonly rover?: 'stay' | 'freed';
  readonly overlap?: 'error' | 'merge';
  readonly frames?: number;
  readonly policy?: string;
  readonly pageSize?: number | string;
  readonly split?: boolean;
  readonly merge?: boolean;
  readonly order?: string;
  readonly align?: number | string;
  readonly minBlock?: number | string;
  readonly partitions?: string | readonly (number | string)[];
  readonly columns?: string | readonly string[];
  readonly radix?: number | string;
  readonly useOnLoad?: boolean;
  readonly tlb?: number;
  readonly tlbPolicy?: string;

  /** The student's C files that the lab's calls go to. A `program` that is a C file means this, with its workload. */
  readonly source?: string | readonly string[];
  readonly stopAt?: StopAt;
  /** A kernel's ELF. With `program` the lab runs on it; without, it runs by itself. */
  readonly kernel?: string;
  readonly againstEmulator?: boolean;
  /** A disk image to boot, whose symbols are in `symbols`. */
  readonly image?: string;
  readonly symbols?: string;
  /** The function to boot to, before a lab's calls are made. */
  readonly entry?: string;
  /** The QEMU executable. */
  readonly qemu?: string;
  /** For `attach`: a running gdb stub, as a port on loopback, `host:port` or a socket's path. */
  readonly stub?: string | number;
}

/** `routine` marks output that is no reason to open the console, such as a kernel's boot lines. */
export type OutputEventBody = Dap.OutputEvent['body'] & { readonly routine?: true };

/** The body of a failed response. `place` is in the program, where that has a mistake. */
export type FailureBody = Dap.ErrorResponse['body'] & { readonly place?: Place };

/** A place in the student's C to run to. Without `line`, it is the call's first. */
export interface StopAt {
  /** The lab's kernel call, counted from 1. */
  readonly call: number;
  readonly file?: string;
  readonly line?: number;
  /** Which pass of the line, counted from 1. */
  readonly hit?: number;
  /** What to show there. */
  readonly message?: string;
}

/** Sent before each `stopped`, after each edit, and before the session ends. */
export const STATE_EVENT = 'memoryLab/state';
export interface StateEventBody {
  /** The difference from the previous event's state. In the first event, from `undefined`. */
  readonly patch: Patch;
  /** False when the machine has not moved, so the marks of the last step should stay. */
  readonly moved: boolean;
  /** Only as the session ends: the last kernel calls, since they can no longer be asked for. */
  readonly lastCalls?: readonly CallEntry[];
}

/** Sent as each test ends. */
export const TEST_EVENT = 'memoryLab/test';
export interface TestEventBody {
  readonly name: string;
  readonly problems: readonly { message: string; site: Site; expected?: string; actual?: string }[];
}

export interface CallEntry {
  /** Counted from 1. */
  readonly call: number;
  /** `dPartitionAlloc(dp, 0x10)`: a handle is shown as its variable's name, so that the result fits in a side bar. */
  readonly text: string;
  readonly result: string;
  /** The kind of its failure. */
  readonly failure?: string;
  readonly group?: 'alloc' | 'free';
  readonly site: Site;
}

/** A breakpoint set from a view. VS Code has no API to add these to its own list, so the extension keeps them. */
export type Watch =
  | { readonly kind: 'write'; readonly label: string; readonly range: ByteRange }
  /** Stops when the block that `call` allocated at `address` is freed. */
  | {
      readonly kind: 'free';
      readonly label: string;
      readonly allocator: string;
      readonly address: number;
      readonly call: number;
    };

type Empty = Record<string, never>;

export interface CustomRequests {
  'memoryLab/snapshot': { args: Empty; body: SessionState };
  /** At most 1,000 at a time. */
  'memoryLab/history': { args: { first: number; count: number }; body: { calls: CallEntry[] } };
  /** Goes to just after that call (0: the start), and sends `stopped`. */
  'memoryLab/travel': { args: { call: number }; body: Empty };
  /** Goes back to the last write to the range and sends `stopped`; stays if there is none. */
  'memoryLab/lastWrite': { args: ByteRange; body: { found: boolean } };
  'memoryLab/timeline': { args: { samples: number }; body: Timeline };
  /** Replaces the whole set. */
  'memoryLab/setWatches': { args: { watches: Watch[] }; body: Empty };
  /** Makes the views mark the block or hole that this expression of C points into, if it points into one. */
  'memoryLab/mark': { args: { expression: string; frameId?: number }; body: { found: boolean } };
  'memoryLab/setHex': { args: { hex: boolean }; body: Empty };
  /** The DAP source for a site whose `source` is `shell`, to open through a `debug:` URI. */
  'memoryLab/siteSource': { args: { site: Site }; body: { name?: string; path?: string; sourceReference?: number } };
}

/** The `memoryReference` of an address: `0x105af0`, or `physical:0x101000`. */
export function memoryReference(address: number, space: ByteRange['space']): string {
  return `${space === 'physical' ? 'physical:' : ''}0x${address.toString(16)}`;
}
