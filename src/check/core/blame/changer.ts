import type { Address } from '../../../machine/memory';
import type { Tracer } from '../../../student-code/tracing';
import type { Attempt } from '../attempt';
import type { Change } from './changes';
import { ENOUGH, peek, poke, traced, type TracingTester } from './traced';

/**
 * Runs attempts with a change, and counts the lines that they run, because a limit on time would give different results
 * in each run.
 */
export class Changer<A extends Attempt> implements Tracer {
  lineCount = 0;
  private change: Change | undefined;
  /** The instruction to change in the call that is running, if any. */
  private at = -1;
  private limit = 0;
  private lastRead = 0;
  /** What to do to memory once the instruction has run. */
  private pending: (() => void) | undefined;
  private readonly wordAt = (address: Address) => peek(this.tester.machine, address, 4);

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
    return at === this.at && this.change?.kind === 'branch' ? this.change.newWay(condition) : undefined;
  }

  load(at: Address, address: Address, length: number): void {
    this.settle();
    const { change, lastRead, wordAt } = this;
    this.lastRead = address;
    if (at !== this.at || change?.kind !== 'load') return;
    const { machine } = this.tester;
    const value = peek(machine, address, length);
    if (value === undefined) return;
    poke(machine, address, length, change.newValue({ address, value, old: value, lastRead, wordAt }) ?? value);
    this.pending = () => poke(machine, address, length, value);
  }

  store(at: Address, address: Address, length: number): void {
    this.settle();
    const { change, lastRead, wordAt } = this;
    if (at !== this.at || change?.kind !== 'store') return;
    const { machine } = this.tester;
    const old = peek(machine, address, length);
    if (old === undefined) return;
    this.pending = () => {
      const value = peek(machine, address, length) ?? 0;
      poke(machine, address, length, change.newValue({ address, value, old, lastRead, wordAt }) ?? value);
    };
  }

  private settle(): void {
    const { pending } = this;
    this.pending = undefined;
    pending?.();
  }
}
