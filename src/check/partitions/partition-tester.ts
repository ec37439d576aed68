import type { Random } from '../../base/random';
import type { Flaw } from '../core/blame/flaw';
import type { AttemptOptions, Caller } from '../core/caller';
import type { Evidence } from '../core/evidence';
import type { OpenMachine } from '../core/lab-check';
import type { ReportDraft } from '../core/report-draft';
import { Tester } from '../core/tester';
import { boundaryCases, randomCase } from './cases';
import { Driver } from './driver';
import {
  type FailedAttempt,
  type Functions,
  hasFreed,
  lastCall,
  type PartitionAttempt,
  type PartitionKind,
  type Sequence,
  type Step,
} from './sequence';
import { simpler } from './simpler';

export interface PartitionEvidence extends Evidence<PartitionAttempt> {
  /** After lost capacity, the largest request that is still served. */
  readonly largestLeft?: number;
  readonly flaw?: Flaw;
}

/** How much a mistake on one line may add to what a new partition gives. */
const MOST_SHIFT = 32;

export class PartitionTester extends Tester<PartitionAttempt> {
  /** It has returned an address that is not a multiple of 4. */
  hasUnalignedBlocks = false;
  /** The most that a new dPartition of each size gives. */
  private readonly capacities = new Map<number, number>();

  constructor(
    machine: OpenMachine,
    report: ReportDraft,
    readonly allocator: PartitionKind,
    readonly functions: Functions,
  ) {
    super(machine, report);
  }

  boundaryCases(): Sequence[] {
    return boundaryCases(this.allocator);
  }

  randomCase(random: Random, index: number): Sequence {
    return randomCase(this.allocator, random, index);
  }

  performed({ sequence, calls }: PartitionAttempt): Sequence {
    return { ...sequence, steps: calls.flatMap(({ step }) => step ?? []) };
  }

  simpler(sequence: Sequence): Iterable<Sequence> {
    return simpler(sequence);
  }

  override symptomKey(failed: FailedAttempt): string {
    return `${super.symptomKey(failed)} ${hasFreed(failed)}`;
  }

  override async attemptOnce(sequence: Sequence, options: AttemptOptions = {}): Promise<PartitionAttempt> {
    if (sequence.allocator !== 'dPartition' || sequence.capacity !== undefined || !sequence.steps.some(asksForAll)) {
      return this.noting(await super.attemptOnce(sequence, options), options);
    }
    const fresh = { ...sequence, steps: [] };
    const usual = this.capacities.get(sequence.size) ?? (await this.largestAfter(fresh, sequence.size));
    this.capacities.set(sequence.size, usual);
    const attempt = this.noting(await super.attemptOnce(sequence, options), options);
    if (!options.isAltered || attempt.violation?.kind !== 'capacity-lost') return attempt;
    // With these changes, a new partition may give a little less too.
    if (await this.serves(fresh, usual, options)) return attempt;
    const capacity = await this.largestAfter(fresh, usual - 1, usual - MOST_SHIFT, options);
    return super.attemptOnce({ ...sequence, capacity }, options);
  }

  /** The largest request, from `least` up to `limit`, that is served without fault after the sequence. */
  async largestAfter(sequence: Sequence, limit: number, least = 0, options?: AttemptOptions): Promise<number> {
    let [served, refused] = [Math.max(0, least), limit + 1];
    while (refused - served > 1) {
      const size = (served + refused) >>> 1;
      if (await this.serves(sequence, size, options)) served = size;
      else refused = size;
    }
    return served;
  }

  protected drive(sequence: Sequence, caller: Caller): Promise<PartitionAttempt> {
    const capacity =
      sequence.allocator === 'dPartition' ? (sequence.capacity ?? this.capacities.get(sequence.size)) : 0;
    return new Driver(caller, this.functions, sequence).perform(capacity ?? 0);
  }

  private async serves(sequence: Sequence, size: number, options?: AttemptOptions): Promise<boolean> {
    const step: Step = { op: 'alloc', id: -1, size };
    const attempt = await this.attempt({ ...sequence, steps: [...sequence.steps, step] }, options);
    const call = lastCall(attempt);
    return !attempt.violation && call.step === step && Boolean(call.result);
  }

  private noting(attempt: PartitionAttempt, { isAltered }: AttemptOptions): PartitionAttempt {
    this.hasUnalignedBlocks ||=
      !isAltered && !attempt.violation && attempt.calls.some(({ block }) => block && block.address % 4 !== 0);
    return attempt;
  }
}

function asksForAll(step: Step): boolean {
  return step.op === 'alloc' && step.size === 'all';
}
