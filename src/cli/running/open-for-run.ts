import type { Place } from '../../base/input-error';
import { t } from '../../base/messages';
import { Emulator } from '../../runtime/targets/emulator';
import {
  openInput,
  type InputSource,
  type LabInput,
  type ReadOptions,
  type TraceInput,
} from '../../runtime/scripts/input';
import { checkedSettings } from '../../runtime/scripts/options';
import { inFile } from '../support/errors';
import { idleOptions, timeoutSeconds, type InputFlags } from '../support/options';
import { flush } from '../support/output';
import { nameOf, printTitles, printWarning } from '../support/remarks';
import { openOnSource, type SourceFlags } from './on-source';

export interface OpenedInput {
  /** What messages call it. */
  readonly file: string;
  /** For a C file, its workload. */
  readonly source: InputSource;
  readonly input: LabInput | TraceInput;
  readonly emulator: Emulator;
  /** In seconds; 0 for none. */
  readonly timeout: number;
  /** The warnings printed so far. A trace adds its warnings as it runs. */
  readonly warnings: readonly ({ readonly message: string } & Partial<Place>)[];
}

/** Checks the options, opens the input on a fresh machine, and prints its warnings. */
export async function openForRun(
  given: InputSource,
  flags: InputFlags & SourceFlags,
  { once }: Pick<ReadOptions, 'once'> = {},
): Promise<OpenedInput> {
  const settings = checkedSettings(flags);
  const timeout = timeoutSeconds(flags);
  const { target: emulator = new Emulator(settings), input: source = given } = (await openOnSource(given, flags)) ?? {};
  const file = 'path' in source ? nameOf(source.path) : source.name;
  const warnings: OpenedInput['warnings'][number][] = [];
  const warn = (message: string, place?: Place): void => {
    warnings.push({ message, line: place?.line, column: place?.column });
    printWarning(file, message, place);
  };

  const how: ReadOptions = {
    once,
    timeoutSeconds: timeout,
    beforeWait: flush,
    warn: (warning) => warn(warning.message, warning),
  };
  const input = await inFile(file, () => openInput(source, settings, emulator, how));
  for (const message of idleOptions(flags, input.kind)) warn(message);
  if (input.kind === 'lab' && input.lab.statements.length === 0) warn(t('this input is empty'));
  if (input.kind === 'lab') for (const { message, span } of input.warnings) warn(message, span);
  else printTitles(file, input.titles);
  return { file, source, input, emulator, timeout, warnings };
}
