import type { CheckedAllocator } from '../../model/kernel-report';
import type { Guest } from '../../backends/qemu/guest/guest';
import { type Functions, lastCall, type Run, type Sequence, type Step } from './sequence';
import { Trial, type TrialOptions } from './trial';

/** A call takes about a millisecond. One that is still running after the long wait is taken for a hang. */
const SHORT_PATIENCE_MS = 120;
const LONG_PATIENCE_MS = 1200;

/** Runs sequences on a kernel, and keeps what they teach about it. */
export class Bench {
  callCount = 0;
  /** The allocators that have returned an address that is no multiple of 4. */
  readonly unaligned = new Set<CheckedAllocator>();
  private readonly capacities = new Map<number, number>();
  private patienceMs = SHORT_PATIENCE_MS;
  private hasHung = false;

  constructor(
    readonly guest: Guest,
    readonly functions: Functions,
  ) {}

  /** Quick, but once the kernel has really hung, a slow call may be taken for another hang. */
  async run(sequence: Sequence, options: TrialOptions = {}): Promise<Run> {
    const run = await this.trial(sequence, { ...options, patienceMs: this.patienceMs, roughly: true });
    if (run.violation?.kind !== 'hang' || this.hasHung) return run;
    const again = await this.runWithCare(sequence, { ...options, roughly: true });
    if (again.violation?.kind === 'hang') this.hasHung = true;
    else this.patienceMs = Math.min(2 * this.patienceMs, LONG_PATIENCE_MS);
    return again;
  }

  runWithCare(sequence: Sequence, options: TrialOptions = {}): Promise<Run> {
    return this.trial(sequence, { patienceMs: LONG_PATIENCE_MS, ...options });
  }

  /** The largest request, up to `limit`, that is served without fault after the sequence. */
  async largestAfter(sequence: Sequence, limit: number): Promise<number> {
    let [served, refused] = [0, limit + 1];
    while (refused - served > 1) {
      const step: Step = { op: 'alloc', id: -1, size: (served + refused) >>> 1 };
      const run = await this.run({ ...sequence, steps: [...sequence.steps, step] });
      const call = lastCall(run);
      if (!run.violation && call.step === step && call.result) served = (served + refused) >>> 1;
      else refused = (served + refused) >>> 1;
    }
    return served;
  }

  private async trial(sequence: Sequence, options: TrialOptions): Promise<Run> {
    const capacity = await this.capacityFor(sequence);
    const run = await new Trial(this.guest, this.functions, sequence, options).perform(capacity);
    this.callCount += run.calls.length;
    const isUnaligned = run.calls.some(({ block }) => block && block.address % 4 !== 0);
    if (isUnaligned && !run.violation) this.unaligned.add(sequence.allocator);
    return run;
  }

  private async capacityFor(sequence: Sequence): Promise<number> {
    const asksForAll = sequence.steps.some((step) => step.op === 'alloc' && step.size === 'all');
    if (sequence.allocator !== 'dPartition' || !asksForAll) return 0;
    const { size } = sequence;
    const capacity = this.capacities.get(size) ?? (await this.largestAfter({ ...sequence, steps: [] }, size));
    this.capacities.set(size, capacity);
    return capacity;
  }
}
