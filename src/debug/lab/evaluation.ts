/** Hover, watch and the Debug Console. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { signature } from '../../language/bind-arguments';
import { BUILTINS } from '../../language/catalogue';
import type { FunctionCode } from '../../runtime/compiler/code';
import { compileConsoleLine, compileText } from '../../runtime/interpreter/entry';
import { formatValue } from '../../runtime/values/format-value';
import { visibleNames } from '../../runtime/interpreter/lookup';
import { peek } from '../../runtime/interpreter/peek';
import { declaredText } from '../../runtime/shell/declared';
import { NeedsEffect } from '../../runtime/targets/target';
import { toText } from '../../runtime/values/text';
import type { Scope, Value } from '../../runtime/values/value';
import type { LabRun } from './lab-run';
import type { Motion } from './motion';
import { valueRow } from './scopes';
import { rowWithId, scopeOf, watchScope, type StackRow } from './stack';

const CONSOLE_SECONDS = 10;
/** At the prompt, an entry that takes longer becomes an ordinary run that can be paused. */
const PROMPT_MS = 1000;

export async function evaluate(
  run: LabRun,
  motion: Motion,
  args: Dap.EvaluateArguments,
): Promise<Dap.EvaluateResponse['body']> {
  const { expression, context = 'repl', format } = args;
  const row = rowWithId(run, args.frameId);
  const name = expression.trim();
  const builtin = BUILTINS.get(name);
  if (context === 'hover' && builtin && !namesIn(run, row).includes(name)) {
    return { result: `${signature(name, builtin.parameters)}\n${builtin.help()}`, variablesReference: 0 };
  }
  const value = context === 'repl' ? await enter(run, motion, expression, row) : await look(run, expression, row);
  const radix = run.radix(format);
  if (value === undefined) {
    // A line that a breakpoint has stopped is answered when it ends.
    const hasRun = context === 'repl' && motion.stop !== undefined;
    const scopes = [scopeOf(run, row)(), run.execution.consoleScope];
    return { result: hasRun ? declaredText(expression, scopes, radix) : '', variablesReference: 0 };
  }
  if (context === 'clipboard') return { result: toText(value, radix), variablesReference: 0 };
  const shown = valueRow(run, { name, evaluateName: name }, value, await run.snapshot(), radix);
  return { result: formatValue(value, radix, 4000), ...run.tree.details(shown) };
}

/** Evaluates without changing anything. */
export async function look(run: LabRun, text: string, row: StackRow): Promise<Value | undefined> {
  return peek(run.execution, compileText(text, namesIn(run, row)), watchScope(run, row));
}

/** Runs code in a frame as an edit of the history. Nothing stops it. */
export async function change(
  run: LabRun,
  code: FunctionCode,
  scope: () => Scope | undefined,
): Promise<Value | undefined> {
  const { execution, history } = run;
  const { entries } = execution;
  const before = history.moment;
  run.edit(() => execution.beginEntry(code, scope(), true));
  history.interrupted = false;
  const timer = setTimeout(() => (history.interrupted = true), CONSOLE_SECONDS * 1000);
  const finished = await history
    .forward({ atPoint: () => execution.entries === entries || undefined })
    .finally(() => clearTimeout(timer));
  if (!finished) await undo(run, before);
  await run.edited();
  const { value, mistake } = execution.entryResult;
  if (!finished) throw new InputError(t('this did not finish within {0} s, so it was stopped', CONSOLE_SECONDS));
  if (mistake) throw mistake;
  return value;
}

async function undo(run: LabRun, before: LabRun['history']['moment']): Promise<void> {
  if (!run.history.replayable) return run.execution.abandon(new InputError(''));
  run.leave();
  await run.history.goTo(before);
  run.history.dropFuture();
}

async function enter(run: LabRun, motion: Motion, text: string, row: StackRow): Promise<Value | undefined> {
  const { execution, history } = run;
  const scope = watchScope(run, row);
  const code = compileConsoleLine(text, execution, scope);
  try {
    // In the present, a read is real, with its faults and errors. In the past it must not drop the later history.
    return await (history.inPast || history.decision
      ? lookAndPrint(run, code, scope)
      : peek(execution, code, scope, { reads: false }));
  } catch (error) {
    if (!(error instanceof NeedsEffect)) throw error;
  }
  return run.atPrompt && execution.entries === 0
    ? enterAtPrompt(run, motion, code)
    : change(run, code, scopeOf(run, row));
}

/** Lets `print` and the walks print. A walk reads as the CPU does, so the machine is put back afterwards. */
async function lookAndPrint(run: LabRun, code: FunctionCode, scope: Scope | undefined): Promise<Value | undefined> {
  const printed: string[] = [];
  const print = (text: string): void => void printed.push(text);
  try {
    const value = await run.history.excursion(async () => peek(run.execution, code, scope, { print }));
    return printed.length > 0 ? undefined : value;
  } catch (error) {
    if (error instanceof NeedsEffect) printed.length = 0;
    throw error;
  } finally {
    for (const text of printed) run.console.write('stdout', text);
    run.console.rest();
  }
}

/** At the prompt the entries are the program: breakpoints stop them, and they can be stepped through. */
async function enterAtPrompt(run: LabRun, motion: Motion, code: FunctionCode): Promise<Value | undefined> {
  const { execution, history } = run;
  run.edit(() => execution.beginEntry(code), false);
  history.interrupted = false;
  const running = motion.forward(motion.breakpoints);
  const stop = await Promise.race([running, sleep(PROMPT_MS, undefined, { ref: false })]);
  if (!stop || execution.entries > 0) {
    if (!stop) run.client.continued();
    motion.promptLine = code.name;
    motion.move(() => running);
    return undefined;
  }
  motion.isNews();
  await run.edited();
  const { value, mistake } = execution.entryResult;
  if (mistake) throw mistake;
  return value;
}

function namesIn(run: LabRun, row: StackRow): string[] {
  return visibleNames(watchScope(run, row), run.execution.consoleScope);
}
