import { andThen, type Awaitable } from '../../base/awaitable';
import type { Address } from '../../machine/memory';
import type { CallOptions, CodeMachine, Range } from '../../student-code/machine';
import type { Outcome } from '../../student-code/outcome';

/** Calls count from 0. */
export interface AttemptOptions extends Omit<CallOptions, 'watch'> {
  /** A write to `range`, from call number `from` on, ends the attempt as a `watch` failure. */
  readonly watch?: { readonly range: Range; readonly from: number };
  /** Values are changed while the code runs, so the tester's measurements of this allocator may not be valid. */
  readonly isAltered?: boolean;
  readonly beforeCall?: (index: number) => void;
  /** It comes before the call is judged. */
  readonly afterCall?: (index: number, outcome: Outcome) => Awaitable<void>;
}

/** Makes the calls of one attempt, so that whoever replays it can watch them. */
export class Caller {
  private count = 0;

  constructor(
    readonly machine: CodeMachine,
    private readonly options: AttemptOptions,
  ) {}

  call(address: Address, args: readonly number[]): Awaitable<Outcome> {
    const { watch, beforeCall, afterCall, patienceMs, stackByte, roughly } = this.options;
    const index = this.count++;
    beforeCall?.(index);
    const watched = watch && index >= watch.from ? watch.range : undefined;
    const ending = this.machine.call(address, args, { patienceMs, stackByte, roughly, watch: watched });
    return afterCall ? andThen(ending, (outcome) => andThen(afterCall(index, outcome), () => outcome)) : ending;
  }
}
