/** `memory-lab run` */
import type { Place } from '../../base/input-error';
import { t } from '../../base/messages';
import { Emulator } from '../../runtime/emulator';
import { openInput, type LabInput, type TraceInput } from '../../runtime/input';
import type { Listener } from '../../runtime/listener';
import { labExecution, runToEnd } from '../../runtime/run';
import { checkedSettings, type Settings } from '../../runtime/scripts/options';
import { describeError, EXIT, inFile, printError } from '../support/errors';
import { timeoutSeconds, type InputFlags } from '../support/options';
import { flush, printJson } from '../support/output';
import { nameOf, printTitles, printWarning } from '../support/remarks';
import { narrated } from './narrator';
import { printer } from './printer';
import { runTrace } from './run-trace';
import { Transcript } from './transcript';

export interface RunFlags extends InputFlags {
  readonly explain?: true;
  readonly json?: true;
}

type Input = LabInput | TraceInput;

/** A real trace on a small partition may fail thousands of times. */
const MOST_TRACE_NOTES = 10;

const OPTIONS_OF: Readonly<Record<Input['kind'], readonly (keyof Settings)[]>> = {
  lab: ['fit', 'frames', 'policy'],
  commands: ['size', 'base', 'fit', 'rover', 'overlap'],
  'malloc-trace': ['size', 'fit'],
  'reference-string': ['frames', 'policy'],
  'address-trace': ['frames', 'policy', 'pageSize'],
};

export async function runInput(path: string, flags: RunFlags): Promise<void> {
  const file = nameOf(path);
  const settings = checkedSettings(flags);
  const timeout = timeoutSeconds(flags);
  const emulator = new Emulator(settings);
  const warnings: ({ message: string } & Partial<Place>)[] = [];
  const warn = (message: string, place?: Place): void => {
    warnings.push({ message, line: place?.line, column: place?.column });
    printWarning(file, message, place);
  };

  const input = await inFile(file, () =>
    openInput({ path }, settings, emulator, {
      once: true,
      beforeWait: flush,
      warn: (each) => warn(each.message, each),
    }),
  );
  for (const option of idleOptions(settings, input))
    warn(t('{0} has no effect on this kind of input ({1})', option, input.kind));
  if (input.kind === 'lab') for (const { message, span } of input.warnings) warn(message, span);
  else printTitles(file, input.titles);

  const transcript = flags.json && new Transcript();
  const plain = transcript ?? printer(file, input.kind === 'malloc-trace' ? MOST_TRACE_NOTES : Infinity);
  const listener = flags.explain ? narrated(plain, input.kind === 'commands' ? 'decimal' : 'hex') : plain;
  const outcome = await inFile(file, () =>
    input.kind === 'lab'
      ? runLab(input, emulator, listener, timeout)
      : runTrace(input, emulator, listener, { ...flags, timeout }),
  ).then(
    (ok) => ({ ok, error: undefined }),
    (error: unknown) => ({ ok: false, error: describeError(error) }),
  );

  process.exitCode = outcome.error ? EXIT.unusable : outcome.ok ? EXIT.held : EXIT.failed;
  if (outcome.error) printError(outcome.error);
  if (!transcript) return;
  const { problems, notes, omitted, tests, text } = transcript;
  const figures = input.kind === 'lab' ? { tests } : input.script.summary();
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

/** This is where a lab's Target is chosen. */
async function runLab({ lab }: LabInput, emulator: Emulator, listener: Listener, timeout: number): Promise<boolean> {
  const execution = labExecution(lab, emulator, listener);
  await runToEnd(execution, { timeoutSeconds: timeout, between: flush });
  return execution.ok;
}

function idleOptions(settings: Settings, { kind }: Input): string[] {
  return (Object.keys(settings) as (keyof Settings)[])
    .filter((name) => settings[name] !== undefined && !OPTIONS_OF[kind].includes(name))
    .map((name) => `--${name.replace('pageSize', 'page-size')}`);
}
