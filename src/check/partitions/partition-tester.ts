import type { Random } from '../../base/random';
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
}

export class PartitionTester extends Tester<PartitionAttempt> {
  /** It has returned an address that is no multiple of 4. */
  hasUnalignedBlocks = false;
  /** The most that a new dPartition of each size gives. */
  private readonly capacities = new Map<number, number>();

  constructor(
    machine: OpenMachine,
    report: ReportDraft,
    readonly allocator: PartitionKind,
    private readonly functions: Functions,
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

  override async attemptOnce(sequence: Sequence, options?: AttemptOptions): Promise<PartitionAttempt> {
    if (sequence.allocator === 'dPartition' && !this.capacities.has(sequence.size) && sequence.steps.some(asksForAll)) {
      this.capacities.set(sequence.size, await this.largestAfter({ ...sequence, steps: [] }, sequence.size));
    }
    return super.attemptOnce(sequence, options);
  }

  /** The largest request, up to `limit`, that is served without fault after the sequence. */
  async largestAfter(sequence: Sequence, limit: number): Promise<number> {
    let [served, refused] = [0, limit + 1];
    while (refused - served > 1) {
      const step: Step = { op: 'alloc', id: -1, size: (served + refused) >>> 1 };
      const attempt = await this.attempt({ ...sequence, steps: [...sequence.steps, step] });
      const call = lastCall(attempt);
      if (!attempt.violation && call.step === step && call.result) served = (served + refused) >>> 1;
      else refused = (served + refused) >>> 1;
    }
    return served;
  }

  protected async drive(sequence: Sequence, caller: Caller): Promise<PartitionAttempt> {
    const capacity = sequence.allocator === 'dPartition' ? this.capacities.get(sequence.size) : undefined;
    const attempt = await new Driver(caller, this.functions, sequence).perform(capacity ?? 0);
    this.hasUnalignedBlocks ||=
      !attempt.violation && attempt.calls.some(({ block }) => block && block.address % 4 !== 0);
    return attempt;
  }
}

function asksForAll(step: Step): boolean {
  return step.op === 'alloc' && step.size === 'all';
}
