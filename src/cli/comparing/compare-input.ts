/** `memory-lab compare` */
import { compare } from '../../runtime/compare/compare';
import { inFile } from '../support/errors';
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
  const comparison = await inFile(file, () =>
    compare({ path }, flags, {
      timeoutSeconds: timeoutSeconds(flags),
      progress: (done) => progress.show(done),
      opened(kind, titles) {
        for (const message of idleOptions(flags, kind)) printWarning(file, message);
        printTitles(file, titles);
      },
      warn(warning) {
        if (!warned.has(warning.message)) printWarning(file, warning.message, warning);
        warned.add(warning.message);
      },
    }),
  );
  if (flags.json) return printJson({ ok: true, ...comparison });
  for (const line of flags.csv ? csvLines(comparison) : comparisonLines(comparison)) stdout.line(line);
}
