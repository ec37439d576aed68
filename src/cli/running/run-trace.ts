import { t } from '../../base/messages';
import { Batch } from '../../language/traces/pages/batch';
import { frameTables, MOST_COLUMNS, suitsTable } from '../../runtime/compare/frame-table';
import type { Emulator } from '../../runtime/targets/emulator';
import type { TraceInput } from '../../runtime/scripts/input';
import type { Listener } from '../../runtime/interpreter/listener';
import { runToEnd, scriptExecution } from '../../runtime/interpreter/run';
import { Pace } from '../../runtime/scripts/pace';
import { PageScript } from '../../runtime/scripts/page-script';
import { frameTableLines } from '../comparing/frame-table-lines';
import { Progress } from '../support/progress';

interface TraceRun {
  readonly timeout: number;
  readonly explain?: true;
  readonly json?: true;
}

/** Tells whether it went without a memory error. */
export async function runTrace(
  { script }: TraceInput,
  emulator: Emulator,
  listener: Listener,
  how: TraceRun,
): Promise<boolean> {
  const progress = new Progress();
  const pace = new Pace({
    timeoutSeconds: how.timeout,
    progress: (done) => progress.show(done, t('line {0}', script.cursor.line)),
  });
  if (script instanceof PageScript && !how.explain) {
    await playPages(script, emulator, listener, pace, !how.json);
    return true;
  }
  const execution = scriptExecution(script, emulator, listener);
  await runToEnd(execution, { between: () => pace.step(script.cursor.progress) });
  return execution.ok;
}

/** Nothing can stop or fail between two references, so they run in batches, without the interpreter. */
async function playPages(
  script: PageScript,
  { context }: Emulator,
  listener: Listener,
  pace: Pace,
  tabulate: boolean,
): Promise<void> {
  const batch = new Batch();
  const pages: number[] = [];
  const writes: boolean[] = [];
  script.start();
  for (let count = script.playBatch(batch); count > 0; count = script.playBatch(batch)) {
    const kept = Math.min(count, MOST_COLUMNS + 1 - pages.length);
    pages.push(...batch.pages.subarray(0, kept));
    writes.push(...Array.from(batch.writes.subarray(0, kept), Boolean));
    await pace.step(script.cursor.progress, { line: script.line, column: 1 });
  }
  if (tabulate && suitsTable(script.trace) && pages.length <= MOST_COLUMNS) {
    const short = { pages, writes, useOnLoad: script.settings.useOnLoad, pageName: script.trace.pageName };
    for (const table of frameTables(short, script.policy, script.frames)) {
      for (const line of [...frameTableLines(table), '']) context.print(line);
    }
  }
  script.finish();
  const site = { line: script.line, column: 1 };
  for (const notice of context.notices) if (notice.type === 'output') listener.output(notice.text, site);
}
