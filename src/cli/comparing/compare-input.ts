/** `memory-lab compare` */
import type { Place } from '../../base/input-error';
import { t } from '../../base/messages';
import { compare } from '../../runtime/compare/compare';
import type { Reading } from '../../runtime/scripts/trace-script';
import { openOnSource, type SourceFlags } from '../running/on-source';
import { EXIT, inFile } from '../support/errors';
import { idleOptions, timeoutSeconds, type InputFlags } from '../support/options';
import { printJson, stdout } from '../support/output';
import { Progress } from '../support/progress';
import { nameOf, printTitles, printWarning } from '../support/remarks';
import { comparisonLines, csvLines } from './comparison-lines';

export interface CompareFlags extends InputFlags, Pick<SourceFlags, 'source'> {
  readonly json?: true;
  readonly csv?: true;
}

type Warning = { readonly message: string } & Partial<Place>;

export async function compareInput(path: string, flags: CompareFlags): Promise<void> {
  const { target: student, input = { path } } = (await openOnSource({ path }, { source: flags.source })) ?? {};
  const file = 'path' in input ? nameOf(input.path) : input.name;
  const progress = new Progress();
  const warnings: Warning[] = [];
  const printed = ({ message, line, column = 1 }: Warning): Warning => {
    printWarning(file, message, line === undefined ? undefined : { line, column });
    return line === undefined ? { message } : { message, line, column };
  };
  // The replay under each fit gives the same warnings, so each is printed once.
  const warned = new Set<string>();
  let reading = undefined as Reading | undefined;
  let erring = 0;
  const comparison = await inFile(file, () =>
    compare(input, flags, {
      student,
      timeoutSeconds: timeoutSeconds(flags),
      progress: (done) => progress.show(done),
      opened(input) {
        for (const message of idleOptions(flags, input.kind)) warnings.push(printed({ message }));
        if (input.kind === 'lab') return;
        printTitles(file, input.titles);
        reading = input.reading;
      },
      warn(warning) {
        if (warning.memoryError) erring++;
        if (!warned.has(warning.message)) warnings.push(printed(warning));
        warned.add(warning.message);
      },
    }),
  );
  // An error under only some choices means that the workload was written for another choice. That is not a failure.
  const ok = erring === 0 || erring < comparison.results.length;
  if (!ok) process.exitCode = EXIT.failed;
  if (flags.json) return printJson({ ok, ...comparison, reading, warnings });
  if (reading?.columns && !flags.csv) stdout.line(t('read as: {0}', reading.description));
  for (const line of flags.csv ? csvLines(comparison) : comparisonLines(comparison)) stdout.line(line);
}
