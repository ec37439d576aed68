import type { Site } from './allocator-state';
import type { Snapshot } from './snapshot';

/** Where a run is when it is not simply before a statement. */
export interface Whereabouts {
  /** Before, inside or after a call, or at the end of the run. */
  readonly kind: 'before' | 'inside' | 'after' | 'end';
  readonly site: Site;
  readonly sentence?: string;
  /** The same in a few words, for the end of the line in the editor. */
  readonly brief?: string;
  /** The kernel call that is half done, as History writes it. */
  readonly call?: string;
  /** The handle that the call was given. */
  readonly handle?: number;
}

/** Everything that the views show at a stop. */
export interface SessionState {
  readonly snapshot: Snapshot;
  /** How many kernel calls have finished at this moment. */
  readonly call: number;
  /** How many the history holds; more than `call` in the past. */
  readonly calls: number;
  /** Grows whenever an edit in the past drops the old future. */
  readonly era: number;
  /** The decision that the run is stopped on, in a sentence. */
  readonly decision?: string;
  readonly where?: Whereabouts;
  /** Why the run stopped here, if the reason is an event such as a page fault or a watched write. */
  readonly cause?: string;
  /** The id of the allocator that the lab used last. The extension computes it at each stop. */
  readonly inUse?: string;
  readonly hex: boolean;
  /** Whether travelling, `lastWrite`, `timeline` and watches work. A real kernel has none of them. */
  readonly canTravel: boolean;
}

/** What to tell the reader about a stop: its cause, then its decision or its place. */
export function stopSentences({ cause, decision, where }: SessionState): string[] {
  return [cause, decision ?? where?.sentence].filter((text) => text !== undefined).map(withFullStop);
}

/** A decision's sentence has no full stop, because `--explain` prints each on its own line. */
function withFullStop(text: string): string {
  if (/[.。]$/.test(text)) return text;
  return /\p{Script=Han}/u.test(text) ? `${text}。` : `${text}.`;
}

/** The kernel call that is half done, or else the last that has finished. */
export function presentCall({ call, where }: Pick<SessionState, 'call' | 'where'>): number {
  return where?.call === undefined ? call : call + 1;
}
