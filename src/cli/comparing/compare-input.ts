/** `memory-lab compare` */
import { compare } from '../../runtime/compare/compare';
import { EXIT, inFile } from '../support/errors';
import { idleOptions, timeoutSeconds, type InputFlags } from '../support/options';
import { printJson, stdout } from '../support/output';
import { Progress } from '../support/progress';
import { nameOf, printTitles, printWarning } from '../support/remarks';
import { comparisonLines, csvLines } from './comparison-lines';

export interface CompareFlags extends InputFlags {
  readonly json?: true;
  readonly csv?: true;
}

export async function compareInput(path: string, flags: CompareFlags): Promise<void> {
  const file = nameOf(path);
  const progress = new Progress();
  // Each fit's replay meets the same oddities.
  const warned = new Set<string>();
  let erring = 0;
  const comparison = await inFile(file, () =>
    compare({ path }, flags, {
      timeoutSeconds: timeoutSeconds(flags),
      progress: (done) => progress.show(done),
      opened(kind, titles) {
        for (const message of idleOptions(flags, kind)) printWarning(file, message);
        printTitles(file, titles);
      },
      warn(warning) {
        if (warning.memoryError) erring++;
        if (!warned.has(warning.message)) printWarning(file, warning.message, warning);
        warned.add(warning.message);
      },
    }),
  );
  // An error under some choices only says that the workload was written for another.
  const ok = erring === 0 || erring < comparison.results.length;
  if (!ok) process.exitCode = EXIT.failed;
  if (flags.json) return printJson({ ok, ...comparison });
  for (const line of flags.csv ? csvLines(comparison) : comparisonLines(comparison)) stdout.line(line);
}
