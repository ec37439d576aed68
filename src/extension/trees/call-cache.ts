import type { CallEntry } from '../../debug/protocol/requests';
import type { Slice } from './groups';
import type { CallSource } from './history';

/** Past this many, the calls are forgotten and fetched again as they are needed. */
const MOST_KEPT = 50_000;

/** The calls of one history, fetched as their rows are shown. */
export class CallCache implements CallSource {
  readonly first = 1;
  /** Undefined for a call that has been requested and has not arrived. */
  private readonly entries = new Map<number, CallEntry | undefined>();

  constructor(
    private readonly fetch: (first: number, count: number) => Promise<readonly CallEntry[]>,
    private readonly onArrival: () => void,
  ) {}

  read({ from, to }: Slice): (CallEntry | undefined)[] {
    if (this.entries.size > MOST_KEPT) this.entries.clear();
    const calls = Array.from({ length: to - from }, (_, at) => from + at + 1);
    const missing = calls.filter((call) => !this.entries.has(call));
    const [first] = missing;
    if (first !== undefined) void this.load(first, to, missing);
    return calls.map((call) => this.entries.get(call));
  }

  private async load(first: number, last: number, missing: readonly number[]): Promise<void> {
    for (const call of missing) this.entries.set(call, undefined);
    // A request fails if the session ends before the answer. The next refresh asks again.
    const arrived = await this.fetch(first, last - first + 1).catch(() => []);
    for (const call of missing) this.entries.delete(call);
    for (const entry of arrived) this.entries.set(entry.call, entry);
    if (arrived.some(({ call }) => missing.includes(call))) this.onArrival();
  }
}

/** What is left of the history of an ended session that made `calls` calls. */
export function keptCalls(kept: readonly CallEntry[], calls: number): CallSource {
  const first = kept[0]?.call ?? calls + 1;
  return { first, read: ({ from, to }) => kept.slice(from + 1 - first, to + 1 - first) };
}
