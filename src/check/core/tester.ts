import type { Random } from '../../base/random';
import { isTraceable } from '../../student-code/tracing';
import type { Attempt, Failed } from './attempt';
import { type AttemptOptions, Caller } from './caller';
import type { OpenMachine } from './lab-check';
import type { ReportDraft } from './report-draft';

/** In QEMU a call takes about a millisecond. One that is still running after the long wait counts as a hang. */
const PATIENCE = { shortMs: 120, longMs: 1200 };
/** A machine that counts lines is not affected by a busy host, so its first wait can be very short. */
const COUNTED_PATIENCE = { ...PATIENCE, shortMs: 5 };

/** Tries sequences of calls on one allocator. Each lab says what its sequences are, and how they are judged. */
export abstract class Tester<A extends Attempt> {
  /** Its name in the report. */
  abstract readonly allocator: string;
  private patienceMs: number;
  private hasHung = false;

  constructor(
    readonly machine: OpenMachine,
    private readonly counter: Pick<ReportDraft, 'callCount'>,
    private readonly patience = isTraceable(machine) ? COUNTED_PATIENCE : PATIENCE,
  ) {
    this.patienceMs = patience.shortMs;
  }

  /** The cases that every check tries, short ones first. */
  abstract boundaryCases(): A['sequence'][];

  abstract randomCase(random: Random, index: number): A['sequence'];

  /** Its sequence without the steps that were skipped or never reached. */
  abstract performed(attempt: A): A['sequence'];

  /** Sequences with fewer calls or simpler numbers. The largest reductions come first. */
  abstract simpler(sequence: A['sequence']): Iterable<A['sequence']>;

  /** Makes the calls on a restored machine, and judges each. */
  protected abstract drive(sequence: A['sequence'], caller: Caller): Promise<A>;

  /** Of the failures with one key, only the shortest is investigated. */
  symptomKey({ violation, calls }: Failed<A>): string {
    return `${violation.kind} ${calls.at(-1)?.role ?? ''}`;
  }

  /** Quick, but once the code has really hung, a slow call may be mistaken for another hang. */
  async attempt(sequence: A['sequence'], options: AttemptOptions = {}): Promise<A> {
    const attempt = await this.attemptOnce(sequence, { ...options, patienceMs: this.patienceMs, roughly: true });
    if (attempt.violation?.kind !== 'hang' || this.hasHung) return attempt;
    const again = await this.attemptOnce(sequence, { ...options, roughly: true });
    if (again.violation?.kind === 'hang') this.hasHung = true;
    else this.patienceMs = Math.min(2 * this.patienceMs, this.patience.longMs);
    return again;
  }

  /** Waits the longest time for each call, unless `options` say otherwise. */
  async attemptOnce(sequence: A['sequence'], options: AttemptOptions = {}): Promise<A> {
    await this.machine.restore();
    const caller = new Caller(this.machine, { patienceMs: this.patience.longMs, ...options });
    const attempt = await this.drive(sequence, caller);
    this.counter.callCount += attempt.calls.length;
    return attempt;
  }
}
