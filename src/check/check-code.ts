import type { Awaitable } from '../base/awaitable';
import { now } from '../base/clock';
import { InputError } from '../base/input-error';
import { t } from '../base/messages';
import type { CheckProgress, KernelReport } from '../model/kernel-report';
import { CompileError } from '../model/source-problem';
import { askForAdapter, looksLikeAllocator } from '../student-code/coremap/adapter';
import { describeFailure } from '../student-code/outcome';
import type { CheckContext, CheckedCode, LabCheck, OpenMachine } from './core/lab-check';
import { type LabSaver, ReportDraft } from './core/report-draft';
import { inShares } from './core/share';
import { LAB_CHECKS } from './labs';

export interface CheckOptions {
  readonly seed: number;
  /** For all of this code's labs; 0 for no limit. */
  readonly seconds: number;
  /** The labs to look for. Without it, all that `check` knows. */
  readonly labs?: readonly LabCheck[];
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: CheckProgress) => void;
  readonly saveLab?: LabSaver;
}

/**
 * Checks one kernel or source. If the check cannot finish, the report has an `error` as well as the findings so far.
 * Cancelling throws.
 */
export async function checkCode(
  path: string,
  load: () => Awaitable<CheckedCode>,
  options: CheckOptions,
): Promise<KernelReport> {
  const report = new ReportDraft(options.saveLab);
  let code: CheckedCode | undefined;
  try {
    code = await load();
    await checkLabs(code, report, options);
  } catch (error) {
    if (!(error instanceof InputError) || options.signal?.aborted) throw error;
    report.errors.push(error.message);
    if (error instanceof CompileError) report.problems = error.problems;
  }
  return report.finish(path, code?.image);
}

async function checkLabs(code: CheckedCode, report: ReportDraft, options: CheckOptions): Promise<void> {
  const { labs: wanted = LAB_CHECKS } = options;
  const labs = wanted.filter((lab) => lab.isIn(code.file));
  if (labs.length === 0) {
    const mayBeAdapted =
      code.isSource && wanted.some(({ name }) => name === 'coremap') && looksLikeAllocator(code.file);
    if (mayBeAdapted) throw askForAdapter(code.file, t('the names of its functions are not recognised'));
    const names = wanted.flatMap(({ looksFor }) => looksFor).join(', ');
    throw new InputError(t('{0} has no allocator to check: it has none of the functions {1}', code.file.path, names));
  }
  let shared: OpenMachine | undefined;
  const context: CheckContext = {
    code,
    report,
    seed: options.seed,
    deadline: now() + 1000 * (options.seconds || Infinity),
    onProgress: (message, done) => options.onProgress?.({ message, done }),
    machine: async () => (shared ??= await code.open({})),
  };
  if (!code.isSource) context.onProgress(t('Booting'), 0);
  try {
    for (const [lab, itsContext] of inShares(context, labs, ({ weight }) => weight)) await lab.check(itsContext);
    if (shared) noteBoot(shared, report);
  } finally {
    await shared?.stop?.();
  }
}

function noteBoot({ lessons, file }: OpenMachine, report: ReportDraft): void {
  if (lessons?.initIsUnreached)
    report.notes.push(t('osStart did not reach pMemInit, so the check called pMemInit itself.'));
  if (!lessons?.initFailure) return;
  const failure = describeFailure('pMemInit()', lessons.initFailure);
  // A bug that was found is the likely cause. If there is none, the kernel must still not pass.
  if (report.findings.length > 0) report.notes.push(failure);
  else report.errors.push(t('{0} does not boot: {1}', file.path, failure));
}
