import { basename } from 'node:path';
import { now } from '../base/clock';
import { InputError } from '../base/input-error';
import { t } from '../base/messages';
import type { Advice, CheckedAllocator, CheckProgress, Finding, KernelReport, Symptom } from '../model/kernel-report';
import { isNewer } from '../debug-info/find-source';
import { KernelFile } from '../backends/qemu/kernel-file';
import { Guest, type GuestOptions } from '../backends/qemu/guest/guest';
import { describeFailure } from '../student-code/outcome';
import { gatherAdvice } from './partitions/advice';
import { Bench } from './partitions/bench';
import type { Evidence } from './partitions/evidence';
import { placeOf, placeOfFunction, type Survey, survey } from './partitions/functions';
import { resultText, statementText } from './partitions/notation';
import { reproducingLab } from './partitions/reproduce';
import { search } from './partitions/search';
import { hasFreed, lastCall } from './partitions/sequence';
import { explain } from './partitions/wording';

export interface CheckOptions extends Pick<GuestOptions, 'qemu' | 'entry' | 'signal'> {
  readonly seed: number;
  /** For the whole kernel; 0 for no limit. */
  readonly seconds: number;
  readonly onProgress: (progress: CheckProgress) => void;
  /** Keeps a finding's lab, and gives its path. */
  readonly saveLab?: (finding: Finding, text: string) => string;
}

/** A dPartition has more cases. This is its share of the time when an eFPartition follows. */
const FIRST_SHARE = 0.8;

/** Checks one kernel. What stops that is in the report's `error`, beside whatever was found before; cancelling throws. */
export async function checkKernel(path: string, options: CheckOptions): Promise<KernelReport> {
  const check = new KernelCheck(options);
  const { checked, findings, advice, notes, errors } = check;
  try {
    await check.run(KernelFile.open(path));
  } catch (error) {
    if (!(error instanceof InputError) || options.signal?.aborted) throw error;
    errors.push(error.message);
  }
  const error = errors.length > 0 ? errors.join('\n') : undefined;
  const ok = error === undefined && findings.length === 0;
  return { kernel: path, ok, error, checked, findings, advice, notes, callCount: check.bench?.callCount ?? 0 };
}

class KernelCheck {
  readonly checked: CheckedAllocator[] = [];
  readonly findings: Finding[] = [];
  readonly advice: Advice[] = [];
  readonly notes: string[] = [];
  readonly errors: string[] = [];
  bench: Bench | undefined;
  private readonly deadline: number;

  constructor(private readonly options: CheckOptions) {
    this.deadline = now() + 1000 * (options.seconds || Infinity);
  }

  async run(kernel: KernelFile): Promise<void> {
    const { functions, complete } = this.noteFile(kernel, survey(kernel));
    if (complete.length === 0) return;
    this.options.onProgress({ message: t('Booting'), done: 0 });
    const guest = await Guest.boot({ ...this.options, kernel });
    try {
      const bench = (this.bench = new Bench(guest, functions));
      const split = complete.length > 1 ? FIRST_SHARE : 1;
      for (const [index, allocator] of complete.entries()) {
        await this.checkAllocator(bench, allocator, index === 0 ? [0, split] : [split, 1]);
      }
      this.noteBoot(guest);
    } finally {
      await guest.stop();
    }
  }

  private noteFile(kernel: KernelFile, found: Survey): Survey {
    const { complete, absent, missing, functions } = found;
    if (missing.length > 0) this.errors.push(t('{0} has no symbol named {1}', kernel.path, missing.join(', ')));
    if (absent.length > 1) {
      this.errors.push(
        t('{0} has no allocator to check: it has no symbol named dPartitionInit or eFPartitionInit', kernel.path),
      );
    } else {
      this.notes.push(
        ...absent.map((allocator) =>
          t('The kernel has no {0} {0|function|functions}, so none were checked.', allocator),
        ),
      );
    }
    if (complete.some((allocator) => !kernel.lines.at(functions[allocator].Init ?? 0))) {
      this.notes.push(t('The kernel has no line table. Build it with -g to see the line of each bug.'));
    }
    const edited = complete
      .map((allocator) => placeOfFunction(kernel, allocator, 'Init').file)
      .find((file) => file && isNewer(file, kernel.path));
    if (edited)
      this.notes.push(t('{0} has changed since the kernel was built. Run make, and check again.', basename(edited)));
    return found;
  }

  private noteBoot({ lessons, file: kernel }: Guest): void {
    if (lessons.initIsUnreached)
      this.notes.push(t('osStart did not get as far as pMemInit, so the check called pMemInit itself.'));
    if (!lessons.initFailure) return;
    const failure = describeFailure('pMemInit()', lessons.initFailure);
    // A bug that was found is the likely cause. Without one, the kernel must not pass for sound.
    if (this.findings.length > 0) this.notes.push(failure);
    else this.errors.push(t('{0} does not boot: {1}', kernel.path, failure));
  }

  /** `from` and `to` are its part of the whole check. */
  private async checkAllocator(bench: Bench, allocator: CheckedAllocator, [from, to]: [number, number]): Promise<void> {
    const { seed, onProgress, saveLab } = this.options;
    const kernel = bench.guest.file;
    const began = now();
    const { bugs, cutShort } = await search(bench, allocator, {
      seed,
      deadline: began + (this.deadline - began) * to,
      onProgress: (done, isShrinking) => {
        const message = isShrinking ? t('Shrinking what failed in {0}', allocator) : t('Trying {0}', allocator);
        onProgress({ message, done: from + (to - from) * done });
      },
    });
    for (const [first, ...others] of bugs) {
      const finding = {
        allocator,
        ...symptom(kernel, first),
        alsoSeenAs: others.map((other) => symptom(kernel, other)),
      };
      this.findings.push({
        ...finding,
        lab: saveLab?.(finding, reproducingLab(first.run, finding.message, kernel.path)),
      });
    }
    if (cutShort) {
      const message = t('Time ran out before every case of {0} was tried. --timeout allows more.', allocator);
      if (cutShort === 'boundary' && bugs.length === 0) return void this.errors.push(message);
      this.notes.push(message);
    }
    for (const { role, ...tip } of await gatherAdvice(bench, allocator, bugs.length === 0)) {
      this.advice.push({ allocator, ...tip, ...placeOfFunction(kernel, allocator, role) });
    }
    this.checked.push(allocator);
  }
}

function symptom(kernel: KernelFile, evidence: Evidence): Symptom {
  const { run } = evidence;
  const { role, result } = lastCall(run);
  const site = evidence.site ?? evidence.wildWrite;
  // When memory that was given back cannot be had again, it is the free that lost it.
  const suspect = role === 'Alloc' && result === 0 && hasFreed(run) ? 'Free' : role;
  return {
    kind: run.violation.kind,
    message: explain(evidence),
    ...(site ? placeOf(site, true) : placeOfFunction(kernel, run.sequence.allocator, suspect)),
    calls: run.calls.map((call) => statementText(run, call)),
    results: run.calls.map((call) => resultText(run, call)),
  };
}
