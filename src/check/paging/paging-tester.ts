import type { Random } from '../../base/random';
import { PAGE_SIZE } from '../../machine/memory';
import { LARGE_PAGE_SIZE } from '../../translation/page-format';
import type { AttemptOptions, Caller } from '../core/caller';
import type { ReportDraft } from '../core/report-draft';
import { Tester } from '../core/tester';
import { boundaryCases, randomCase, simpler } from './cases';
import { Driver } from './driver';
import { type FailedAttempt, type Level, type PagingAttempt, PERVASIVE, type Sequence } from './sequence';
import { countOf, sizeOf, type Subject } from './subject';

/** How long to wait for a call that maps nothing. Each page that a call may map adds time. */
const PATIENCE = { shortMs: 250, longMs: 1200 };
/** How much longer than expected a call may take. */
const MARGIN = 5;
/** A search of a bitmap looks at about this many bits in a millisecond. */
const BITS_PER_MS = 10_000;
/** A case that is expected to take longer than this is costly. */
const MOST_CASE_MS = 2500;

const UNSET_LOCAL = 'unset-local';

export class PagingTester extends Tester<PagingAttempt> {
  private readonly overlooks = new Set<string>();
  private hasFailed = false;

  constructor(
    readonly subject: Subject,
    report: ReportDraft,
    readonly allocator: Level,
  ) {
    super(subject.machine, report, PATIENCE);
  }

  /** How many of the cases are left out, because they would take too long on this kernel. */
  get costlyCases(): number {
    return this.allCases().length - this.boundaryCases().length;
  }

  boundaryCases(): Sequence[] {
    const all = this.allCases();
    // Filling a pool of 128 MiB takes seconds. So only one case does it, and none if the kernel is also slow.
    const full = all.find(
      (each) => this.isCostly(each) && this.mappedPages(each) * this.subject.msPerPage < 4 * MOST_CASE_MS,
    );
    return all.filter((each) => each === full || !this.isCostly(each));
  }

  randomCase(random: Random, index: number): Sequence {
    const sequence = randomCase(this.allocator, random, index);
    return this.isCostly(sequence) ? { ...sequence, steps: [] } : sequence;
  }

  performed({ sequence, calls }: PagingAttempt): Sequence {
    return { ...sequence, steps: calls.map(({ step }) => step) };
  }

  simpler(sequence: Sequence): Sequence[] {
    return [...simpler(sequence)].filter((each) => !this.isCostly(each));
  }

  isCostly(sequence: Sequence): boolean {
    return this.expectedMs(sequence) > MOST_CASE_MS;
  }

  /** Makes later cases ignore bugs of this kind, if such a bug would end every case. */
  overlook(kind: string | undefined): void {
    if (PERVASIVE.some((each) => each === kind)) this.overlooks.add(kind ?? '');
  }

  override async attempt(sequence: Sequence, options?: AttemptOptions): Promise<PagingAttempt> {
    const attempt = await super.attempt({ overlooks: [...this.overlooks], ...sequence }, options);
    this.overlook(attempt.violation?.kind);
    if (attempt.violation && !this.hasFailed && attempt.violation.kind !== 'hang') {
      this.hasFailed = true;
      if (!(await super.attempt(attempt.sequence, { stackByte: 0 })).violation) this.overlooks.add(UNSET_LOCAL);
    }
    return attempt;
  }

  override symptomKey(failed: FailedAttempt): string {
    return `${super.symptomKey(failed)} ${failed.sequence.overlooks?.includes(UNSET_LOCAL)}`;
  }

  override attemptOnce(sequence: Sequence, options: AttemptOptions = {}): Promise<PagingAttempt> {
    const patienceMs = (options.patienceMs ?? PATIENCE.longMs) + MARGIN * this.expectedMs(sequence);
    const stackByte = sequence.overlooks?.includes(UNSET_LOCAL) ? 0 : options.stackByte;
    return super.attemptOnce(sequence, { ...options, patienceMs, stackByte });
  }

  protected drive(sequence: Sequence, caller: Caller): Promise<PagingAttempt> {
    return new Driver(this.subject, caller, sequence).perform();
  }

  private allCases(): Sequence[] {
    const { pools, atBoot } = this.subject;
    const firstFree = pools.kernelVirtual.start + (atBoot.used.kernelVirtual?.indexOf(0) ?? 0) * PAGE_SIZE;
    return boundaryCases(this.allocator, (LARGE_PAGE_SIZE - (firstFree % LARGE_PAGE_SIZE)) / PAGE_SIZE);
  }

  /** Each page that is mapped takes a search of the frames' bitmap. */
  private expectedMs(sequence: Sequence): number {
    const { pools, msPerPage } = this.subject;
    return (1 + this.mappedPages(sequence)) * (msPerPage + pools.kernel.pages / BITS_PER_MS);
  }

  private mappedPages(sequence: Sequence): number {
    const { subject } = this;
    const size = sizeOf(subject, subject.pools.kernelVirtual);
    const counts = sequence.steps.map((step) => (step.op === 'pages' ? (countOf(subject, sequence, step) ?? 0) : 0));
    return counts.reduce((sum, count) => sum + (count > size ? 0 : count), 0);
  }
}
