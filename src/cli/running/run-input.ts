/** `memory-lab run` */
import { radixOf, type LabInput } from '../../runtime/scripts/input';
import type { Listener } from '../../runtime/interpreter/listener';
import { labExecution, runToEnd } from '../../runtime/interpreter/run';
import type { Target } from '../../runtime/targets/target';
import { describeError, EXIT, inFile, printError } from '../support/errors';
import type { InputFlags } from '../support/options';
import { flush, printJson } from '../support/output';
import { narrated } from './narrator';
import { openKernel, type KernelFlags } from './on-kernel';
import type { SourceFlags } from './on-source';
import { openForRun } from './open-for-run';
import { previewInput } from './preview';
import { printer } from './printer';
import { runTrace } from './run-trace';
import { Transcript } from './transcript';

export interface RunFlags extends InputFlags, KernelFlags, Pick<SourceFlags, 'source'> {
  readonly explain?: true;
  readonly json?: true;
  readonly preview?: true;
}

/** A real trace on a small partition may fail thousands of times. */
const MOST_TRACE_NOTES = 10;

export async function runInput(path: string, flags: RunFlags): Promise<void> {
  if (flags.preview) return previewInput(path, flags);
  const { file, input, emulator, timeout, warnings } = await openForRun({ path }, flags, { once: true });
  const real = await openKernel(flags, input.kind, emulator.source !== undefined);
  const transcript = flags.json && new Transcript();
  const plain = transcript ?? printer(file, input.kind === 'malloc-trace' ? MOST_TRACE_NOTES : Infinity);
  const listener = flags.explain ? narrated(plain, emulator.context, radixOf(input)) : plain;
  const outcome = await inFile(file, () =>
    input.kind === 'lab'
      ? runLab(input, real ?? emulator, listener, timeout)
      : runTrace(input, emulator, listener, { ...flags, timeout }),
  ).then(
    (ok) => ({ ok, error: undefined }),
    (error: unknown) => ({ ok: false, error: describeError(error) }),
  );
  await real?.close?.();

  process.exitCode = outcome.error ? EXIT.unusable : outcome.ok ? EXIT.held : EXIT.failed;
  if (outcome.error) printError(outcome.error);
  if (!transcript) return;
  const { problems, notes, omitted, tests, text } = transcript;
  const figures =
    input.kind === 'lab' ? { tests } : { ...input.script.summary(), reading: input.reading, titles: input.titles };
  printJson({
    ...outcome,
    kind: input.kind,
    ...figures,
    problems,
    notes,
    omitted: omitted || undefined,
    warnings,
    output: text,
  });
}

async function runLab({ lab }: LabInput, target: Target, listener: Listener, timeout: number): Promise<boolean> {
  const execution = labExecution(lab, target, listener);
  await runToEnd(execution, { timeoutSeconds: timeout, between: flush });
  return execution.ok;
}
