import type { Place } from '../../base/input-error';
import { t } from '../../base/messages';
import { Emulator } from '../../runtime/emulator';
import { openInput, type InputSource, type LabInput, type Reading, type TraceInput } from '../../runtime/input';
import { checkedSettings, type Settings } from '../../runtime/scripts/options';
import { inFile } from '../support/errors';
import { timeoutSeconds, type InputFlags } from '../support/options';
import { flush } from '../support/output';
import { nameOf, printTitles, printWarning } from '../support/remarks';

type Input = LabInput | TraceInput;

export interface OpenedInput {
  /** What messages call it. */
  readonly file: string;
  readonly input: Input;
  readonly emulator: Emulator;
  /** In seconds; 0 for none. */
  readonly timeout: number;
  /** Those printed so far. A trace's come as it runs. */
  readonly warnings: readonly ({ readonly message: string } & Partial<Place>)[];
}

const OPTIONS_OF: Readonly<Record<Input['kind'], readonly (keyof Settings)[]>> = {
  lab: ['fit', 'frames', 'policy'],
  commands: ['size', 'base', 'fit', 'rover', 'overlap'],
  'malloc-trace': ['size', 'fit'],
  'reference-string': ['frames', 'policy'],
  'address-trace': ['frames', 'policy', 'pageSize'],
};

/** Checks the options, opens the input on a fresh machine, and prints its warnings. */
export async function openForRun(
  source: InputSource,
  flags: InputFlags,
  { once }: Pick<Reading, 'once'> = {},
): Promise<OpenedInput> {
  const file = 'path' in source ? nameOf(source.path) : source.name;
  const settings = checkedSettings(flags);
  const timeout = timeoutSeconds(flags);
  const emulator = new Emulator(settings);
  const warnings: OpenedInput['warnings'][number][] = [];
  const warn = (message: string, place?: Place): void => {
    warnings.push({ message, line: place?.line, column: place?.column });
    printWarning(file, message, place);
  };

  const reading: Reading = { once, beforeWait: flush, warn: (warning) => warn(warning.message, warning) };
  const input = await inFile(file, () => openInput(source, settings, emulator, reading));
  for (const option of idleOptions(settings, input)) {
    warn(t('{0} has no effect on this kind of input ({1})', option, input.kind));
  }
  if (input.kind === 'lab') for (const { message, span } of input.warnings) warn(message, span);
  else printTitles(file, input.titles);
  return { file, input, emulator, timeout, warnings };
}

function idleOptions(settings: Settings, { kind }: Input): string[] {
  return (Object.keys(settings) as (keyof Settings)[])
    .filter((name) => settings[name] !== undefined && !OPTIONS_OF[kind].includes(name))
    .map((name) => `--${name.replace('pageSize', 'page-size')}`);
}
