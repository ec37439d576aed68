import { constants } from 'node:os';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { CheckProgress, KernelReport } from '../../model/kernel-report';
import { isSourceFile } from '../../model/source-files';
import { checkCode } from '../../check/check-code';
import type { LabCheck } from '../../check/core/lab-check';
import { LAB_CHECKS } from '../../check/labs';
import { findQemu } from '../../backends/qemu/process/find-qemu';
import { EXIT, giveUp } from '../support/errors';
import { checkJunitPath, writeJunit } from '../support/junit';
import { timeoutSeconds } from '../support/options';
import { showStatus, stderr } from '../support/output';
import { findInputs, labSaver } from './files';
import { openKernel } from './open-kernel';
import { openSource, SOURCE_LABS } from './open-source';
import { junitSuite, printJsonReport, printReport, printSummary } from './results';
import { serve } from './serve';

export interface CheckFlags {
  readonly output?: string;
  /** True if `--source` comes after the paths, and so has no value of its own. */
  readonly source?: string[] | true;
  readonly json?: boolean;
  readonly junit?: string;
  readonly only?: string;
  readonly seed?: string;
  readonly timeout?: string;
  readonly entry?: string;
  readonly image?: string;
  readonly qemu?: string;
  /** For the editor: progress as lines of JSON on standard error. */
  readonly progress?: boolean;
  readonly serve?: boolean;
}

const SECONDS = '25';
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export async function checkAll(paths: readonly string[], flags: CheckFlags): Promise<void> {
  checkJunitPath(flags.junit);
  const seed = parseSeed(flags.seed ?? '1');
  const seconds = timeoutSeconds({ timeout: flags.timeout ?? SECONDS });
  const labs = flags.only?.split(',').map(labNamed);
  if (flags.serve) return serve(seed, seconds);
  const inputs = findInputs(
    [...paths, ...(Array.isArray(flags.source) ? flags.source : [])],
    flags.source !== undefined,
  );
  const kernels = inputs.map(({ path }) => path);
  if (kernels.length === 0) throw new InputError(t('check needs a C file, a kernel or a folder'));
  const isSource = (path: string) => isSourceFile(path) || (flags.source !== undefined && !/\.(elf|o)$/i.test(path));
  const saverFor = flags.output === undefined ? undefined : labSaver(flags.output, kernels);
  const qemu = kernels.every(isSource) ? '' : findQemu(flags.qemu);

  const cancel = new AbortController();
  // The check of a C file never pauses, so a signal handler could not run. It also has no QEMU to stop.
  if (!kernels.every(isSource)) for (const name of SIGNALS) process.once(name, () => cancel.abort(name));
  const reports: KernelReport[] = [];
  const show = progressShower(flags);
  try {
    for (const [index, { path: kernel, root }] of inputs.entries()) {
      const which = kernels.length > 1 ? `${index + 1}/${kernels.length} ` : '';
      const load = () =>
        isSource(kernel)
          ? openSource(kernel, { root, signal: cancel.signal })
          : openKernel(kernel, { qemu, entry: flags.entry, image: flags.image, signal: cancel.signal });
      const report = await checkCode(kernel, load, {
        seed,
        seconds,
        labs: isSource(kernel) ? SOURCE_LABS.filter((lab) => labs?.includes(lab) ?? true) : labs,
        signal: cancel.signal,
        saveLab: saverFor?.(kernel),
        onProgress: ({ message, done }) => show({ message: which + message, done: (index + done) / kernels.length }),
      });
      reports.push(report);
      printReport(report, flags.json ?? false);
    }
  } catch (error) {
    if (!cancel.signal.aborted) throw error;
    giveUp(new InputError(t('the check was cancelled')), flags.json ?? false);
    process.exitCode = 128 + constants.signals[cancel.signal.reason as (typeof SIGNALS)[number]];
    return;
  }

  if (!flags.json) printSummary(reports, flags.output !== undefined);
  if (flags.junit !== undefined) writeJunit(flags.junit, reports.map(junitSuite));
  if (flags.json) printJsonReport(reports, seed);
  if (reports.some(({ error }) => error !== undefined)) process.exitCode = EXIT.unusable;
  else if (reports.some(({ ok }) => !ok)) process.exitCode = EXIT.failed;
}

function parseSeed(text: string): number {
  const seed = /^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : NaN;
  if (!Number.isSafeInteger(seed)) throw new InputError(t('--seed needs a whole number, not "{0}"', text));
  return seed;
}

function labNamed(wanted: string): LabCheck {
  const lab = LAB_CHECKS.find(({ name }) => name === wanted.trim());
  if (lab) return lab;
  const names = LAB_CHECKS.map(({ name }) => name).join(', ');
  throw new InputError(t('--only takes one or more of {0}, not "{1}"', names, wanted));
}

function progressShower(flags: CheckFlags): (progress: CheckProgress) => void {
  let shown = '';
  return (progress) => {
    const status = `${Math.floor(100 * progress.done)}% ${progress.message}`;
    if (status === shown) return;
    shown = status;
    if (flags.progress) stderr.line(JSON.stringify(progress));
    else showStatus(status);
  };
}
