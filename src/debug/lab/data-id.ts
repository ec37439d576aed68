import type { ByteRange } from '../../model/snapshot';

/** Finds a lab's variable again at any moment, also in a replay, where its scope is another object. */
export interface VariablePath {
  /** Its scope's serial number; 0 for the console's. */
  readonly scope: number;
  readonly name: string;
  /** The list items that lead from it to the value. */
  readonly indexes: readonly number[];
}

/** What a data breakpoint watches: a variable, bytes, or a pointer together with its block. */
export interface Watched {
  readonly label: string;
  readonly variable?: VariablePath;
  readonly range?: ByteRange;
  /** For a local of C: the lab's call, and the call of its function within that. */
  readonly during?: { readonly tick: number; readonly activation: number };
}

/** The id contains all the information, so the breakpoint stays valid after the stop at which it was made. */
export function dataId(watched: Watched): string {
  return JSON.stringify(watched);
}

export function readDataId(id: string): Watched | undefined {
  try {
    const watched = JSON.parse(id) as Watched;
    const { label, variable, range } = watched;
    const isValid = (!variable || Array.isArray(variable.indexes)) && (!range || isRange(range));
    return typeof label === 'string' && (variable ?? range) && isValid ? watched : undefined;
  } catch {
    return undefined;
  }
}

/** For what a client has sent. */
export function isRange(range: Partial<ByteRange> | undefined): boolean {
  return Number.isSafeInteger(range?.address) && Number.isSafeInteger(range?.length);
}
