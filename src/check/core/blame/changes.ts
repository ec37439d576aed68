/** Small changes to what one instruction reads, writes or decides. One that makes the failures go away points at its line. */
import type { Address } from '../../../machine/memory';
import type { TraceableMachine, Tracer } from '../../../student-code/tracing';
import type { Attempt } from '../attempt';
import { type Access, isInRoom, type Pass } from './recording';
import { ENOUGH, peek, poke, traced, type TracingTester } from './traced';

/** `at` is the instruction. A change holds every time that it runs, or only in the call `onlyIn`. */
export type Change = { readonly at: Address; readonly onlyIn?: number } & (
  | { readonly kind: 'load-more' | 'store-more'; readonly by: number }
  /** It reads another variable or field, this many bytes away. */
  | { readonly kind: 'load-beside'; readonly by: number }
  | { readonly kind: 'load-negated' | 'load-zero' | 'store-zero' | 'store-nothing' }
  | { readonly kind: 'branch'; readonly way: boolean | 'other' }
);

/** Slips by one, by a word, and by the headers that allocators have. */
const AMOUNTS = [1, 4, 8, 12, 16].flatMap((amount) => [amount, -amount]);
/** The variables of one function lie within this many bytes. */
const FRAME_BYTES = 128;

/** Those that a slip on this pass's line could be undone by. */
export function* changesOf(machine: TraceableMachine, pass: Pass): Generator<Change> {
  for (const at of pass.branches) for (const way of ['other', true, false] as const) yield { kind: 'branch', at, way };
  for (const { at } of pass.stores) {
    yield { kind: 'store-nothing', at };
    yield { kind: 'store-zero', at };
    for (const by of AMOUNTS) yield { kind: 'store-more', at, by };
  }
  for (const load of pass.loads) {
    const { at } = load;
    yield { kind: 'load-zero', at };
    yield { kind: 'load-negated', at };
    for (const by of AMOUNTS) yield { kind: 'load-more', at, by };
    for (const by of neighbours(machine, pass, load)) yield { kind: 'load-beside', at, by };
  }
}

function neighbours(machine: TraceableMachine, { variables }: Pass, { address }: Access): number[] {
  if (isInRoom(machine, address)) return [4, -4, 8, -8];
  return [...variables].map((other) => other - address).filter((by) => by !== 0 && Math.abs(by) < FRAME_BYTES);
}

/** Runs attempts with a change, and counts the lines that they run, since time must not decide anything. */
export class Changer<A extends Attempt> implements Tracer {
  lineCount = 0;
  private change: Change | undefined;
  /** The instruction to change in the call that is running, if any. */
  private at = -1;
  private limit = 0;
  /** What to do to memory once the instruction has run. */
  private pending: (() => void) | undefined;

  constructor(private readonly tester: TracingTester<A>) {}

  /** Undefined if one call runs more than `linesPerCall` lines. */
  attempt(sequence: A['sequence'], change: Change, linesPerCall: number): Promise<A | undefined> {
    [this.change, this.pending] = [change, undefined];
    return traced(this.tester, sequence, this, {
      isAltered: true,
      beforeCall: (index) => {
        this.at = (change.onlyIn ?? index) === index ? change.at : -1;
        this.limit = this.lineCount + linesPerCall;
      },
      afterCall: () => this.settle(),
    });
  }

  line(): void {
    this.settle();
    if (++this.lineCount > this.limit) throw ENOUGH;
  }

  leave(): void {
    this.settle();
  }

  branch(at: Address, condition: boolean): boolean | undefined {
    if (at !== this.at || this.change?.kind !== 'branch') return undefined;
    return this.change.way === 'other' ? !condition : this.change.way;
  }

  load(at: Address, address: Address, length: number): void {
    this.settle();
    if (at !== this.at) return;
    const {
      change,
      tester: { machine },
    } = this;
    const value = peek(machine, address, length);
    if (value === undefined) return;
    let wanted: number | undefined;
    if (change?.kind === 'load-more') wanted = value + change.by;
    else if (change?.kind === 'load-beside') wanted = peek(machine, address + change.by, length);
    else if (change?.kind === 'load-negated') wanted = -value;
    else if (change?.kind === 'load-zero') wanted = 0;
    if (wanted === undefined) return;
    poke(machine, address, length, wanted);
    this.pending = () => poke(machine, address, length, value);
  }

  store(at: Address, address: Address, length: number): void {
    this.settle();
    if (at !== this.at) return;
    const {
      change,
      tester: { machine },
    } = this;
    const old = peek(machine, address, length);
    if (old === undefined) return;
    if (change?.kind === 'store-nothing') this.pending = () => poke(machine, address, length, old);
    else if (change?.kind === 'store-zero') this.pending = () => poke(machine, address, length, 0);
    else if (change?.kind === 'store-more')
      this.pending = () => poke(machine, address, length, (peek(machine, address, length) ?? 0) + change.by);
  }

  private settle(): void {
    const { pending } = this;
    this.pending = undefined;
    pending?.();
  }
}
