/** Listens to a run and keeps what a report can show of it. However long the run, what it keeps is bounded. */
import { changesBetween } from '../../model/changes';
import { EMPTY_SNAPSHOT, type Focus, type Snapshot } from '../../model/snapshot';
import { sampleLanes, type TimelineSample } from '../../model/timeline';
import type { Decision } from '../../kernel/core/decision';
import type { Picture } from '../../picture/canvas/picture';
import { stepPictures } from '../../picture/step-pictures';
import { formatCall, formatResult, type FinishedCall } from '../../runtime/interpreter/call';
import type { Emulator } from '../../runtime/targets/emulator';
import type { Radix } from '../../runtime/values/format-value';
import type { Listener, Problem, TestCase } from '../../runtime/interpreter/listener';
import { Excerpt } from './excerpt';

/** One kernel call, in full. */
export interface Step {
  readonly kind: 'step';
  readonly number: number;
  readonly label: string;
  readonly line: number | undefined;
  readonly story: Excerpt<string>;
  readonly output: Excerpt<string>;
  readonly problems: readonly Pick<Problem, 'severity' | 'kind' | 'message'>[];
  readonly pictures: readonly Picture[];
}

export interface TestRun {
  readonly kind: 'test';
  readonly name: string;
  ok: boolean;
}

/** Wide enough for a partition in one row, and narrow enough for a printed page. */
export const REPORT_WIDTH = 760;
/** Calls with a memory error that are shown after the detailed steps have ended. */
const LATE_ERRORS = 10;
const MOST_SAMPLES = 200;
const MOST_PROBLEMS = 200;
const MOST_TESTS = 1000;
const LINE_LENGTH = 400;
/** Snapshots may list `base` blocks and holes in total, plus `perCall` for each call. After that, some are skipped. */
const WORK = { base: 20_000_000, perCall: 20 };

export class Recording implements Listener {
  readonly entries: (Step | TestRun)[] = [];
  readonly problems = new Excerpt<Problem>(MOST_PROBLEMS, 0);
  readonly lines = new Excerpt<string>(1000, 100);
  readonly counts = new Map<string, { calls: number; failed: number }>();
  samples: TimelineSample[] = [];
  calls = 0;
  /** The calls from the first that are shown in full. */
  detailed = 0;
  /** Called when decisions are no longer wanted, since reporting them costs time. */
  onSummarising: (() => void) | undefined;

  private summarising = false;
  private lateErrors = 0;
  private stride = 1;
  private work = 0;
  private last: FinishedCall | undefined;
  private previous = EMPTY_SNAPSHOT;
  private unfinishedLine = '';
  private test: TestRun | undefined;
  private pending = newPending();

  constructor(
    private readonly emulator: Emulator,
    private readonly mostSteps: number,
    private readonly radix: Radix,
  ) {}

  output(text: string): void {
    const lines = (this.unfinishedLine + text).split('\n').map((line) => line.slice(0, LINE_LENGTH));
    this.unfinishedLine = lines.pop() ?? '';
    for (const line of lines) this.lines.add(line);
    // What a lab prints between calls does not belong to the next call.
    if (this.summarising || this.emulator.context.call <= this.calls) return;
    for (const line of lines) this.pending.output.add(line);
  }

  problem(problem: Problem): void {
    const short = { ...problem, message: problem.message.slice(0, 5 * LINE_LENGTH) };
    this.problems.add(short, problem.severity === 'error' && this.problems.first.length < 2 * MOST_PROBLEMS);
    const isOfCall = problem.kind !== 'expect' && problem.kind !== 'answer';
    if (isOfCall && this.pending.problems.length < 5) this.pending.problems.push(short);
  }

  decision({ say, focus }: Decision): void {
    this.pending.story.add(say);
    if (focus) this.pending.foci.set(focus.kind === 'node' ? `node ${focus.allocator}` : focus.kind, focus);
  }

  testStarted({ name }: TestCase): void {
    this.test = { kind: 'test', name, ok: true };
    if (this.entries.length < this.mostSteps + MOST_TESTS) this.entries.push(this.test);
    this.previous = EMPTY_SNAPSHOT;
  }

  testEnded(_: TestCase, ok: boolean): void {
    if (this.test) this.test.ok = ok;
  }

  called(call: FinishedCall): void {
    this.calls = call.number;
    this.last = call;
    this.count(call);
    if (!this.summarising && (call.number > this.mostSteps || !this.affordable)) {
      this.summarising = true;
      this.onSummarising?.();
    }
    const { pending } = this;
    const isError = pending.problems.some(({ severity }) => severity === 'error');
    const shown = !this.summarising || (isError && this.lateErrors++ < LATE_ERRORS);
    const sampled = call.number % this.stride === 0 && this.affordable;
    if (shown || pending.problems.length > 0) this.pending = newPending();
    if (!shown && !sampled) return;
    const snapshot = this.snapshot();
    if (shown) this.addStep(call, pending, snapshot);
    if (sampled) this.sample(call, snapshot);
  }

  /** Gives the machine's last state. */
  finish(): Snapshot {
    const snapshot = this.snapshot();
    if (this.unfinishedLine) this.output('\n');
    if (this.last && this.samples.at(-1)?.call !== this.calls) this.sample(this.last, snapshot);
    return snapshot;
  }

  private get affordable(): boolean {
    return this.work < WORK.base + WORK.perCall * this.calls;
  }

  private snapshot(): Snapshot {
    const snapshot = this.emulator.snapshot();
    for (const { blocks, holes } of snapshot.allocators) this.work += 50 + blocks.length + 4 * holes.length;
    for (const { blocks, pages } of snapshot.pools) this.work += blocks.length + pages / 64;
    this.work += 4 * ((snapshot.pager?.frames.length ?? 0) + (snapshot.mmu?.size ?? 0));
    return snapshot;
  }

  private addStep(call: FinishedCall, { story, output, problems, foci }: Pending, snapshot: Snapshot): void {
    const { number, site, failure } = call;
    const changes = changesBetween(this.summarising ? undefined : this.previous, snapshot);
    const scene = { snapshot, changes, hex: this.radix === 'hex' };
    this.entries.push({
      kind: 'step',
      number,
      label: this.label(call),
      line: site.source === undefined ? site.line : undefined,
      story: story.map((say) => say()),
      output,
      // A failure that `expect error` consumed is not reported as a problem, but it is why the call gave 0.
      problems: problems.length === 0 && failure ? [{ ...failure, severity: 'note' }] : problems,
      pictures: stepPictures(scene, [...foci.values()], failure !== undefined || output.first.length > 0, REPORT_WIDTH),
    });
    if (!this.summarising) this.detailed = number;
    this.previous = snapshot;
  }

  private sample(call: FinishedCall, snapshot: Snapshot): void {
    if (this.samples.length >= MOST_SAMPLES) {
      this.stride *= 2;
      this.samples = this.samples.filter((sample) => sample.call % this.stride === 0);
    }
    this.samples.push({ call: call.number, label: this.label(call), lanes: sampleLanes(snapshot) });
  }

  private count({ builtin, failure }: FinishedCall): void {
    let count = this.counts.get(builtin.name);
    if (!count) this.counts.set(builtin.name, (count = { calls: 0, failed: 0 }));
    count.calls++;
    if (failure) count.failed++;
  }

  private label(call: FinishedCall): string {
    return `${formatCall(call, this.radix)} = ${formatResult(call, this.radix)}`;
  }
}

type Pending = ReturnType<typeof newPending>;

/** What has been recorded of the call that is running. */
function newPending() {
  return {
    story: new Excerpt<() => string>(24, 8),
    output: new Excerpt<string>(40, 0),
    problems: [] as Problem[],
    foci: new Map<string, Focus>(),
  };
}
