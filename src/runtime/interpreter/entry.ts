/** Compiles what is typed at the console, in a watch, or as a breakpoint's condition. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { checkedLab } from '../../language/analyse';
import { BUILTINS, CONSTANTS } from '../../language/catalogue';
import { nearest } from '../../language/suggest';
import type { Lab } from '../../language/syntax';
import { help } from '../builtins/shell-help';
import type { FunctionCode } from '../compiler/code';
import { compileEntry } from '../compiler/compile';
import type { Execution } from './execution';
import { UnknownName, visibleNames } from './lookup';
import type { Scope } from '../values/value';

const WORD = /([\p{ID_Start}_][\p{ID_Continue}]*)\s*([(（]?)/gu;
const BARE_COMMAND = /^\s*([^\s(=]+)(?:\s+[^\s(=].*)?\s*$/u;

/**
 * The code finds its variables when it runs, so one compilation serves any stop. For that, the checker is told that
 * every name that is not a built-in exists. `known` adds the lab's names that hide a built-in.
 */
export function compileText(
  text: string,
  known: readonly string[] = [],
  sourceFunctions?: Lab['sourceFunctions'],
): FunctionCode {
  const outer = new Set(known);
  const called = new Set<string>();
  for (const [, word = '', bracket] of text.matchAll(WORD)) {
    if (bracket && (BUILTINS.has(word) || sourceFunctions?.has(word))) called.add(word);
    else if (!CONSTANTS.has(word)) outer.add(word);
  }
  for (const word of called) if (!known.includes(word)) outer.delete(word);
  const { lab } = checkedLab(text, { outer: [...outer], sourceFunctions: sourceFunctions ?? new Map() });
  const misplaced = lab.statements.find(({ kind }) => kind === 'test');
  if (misplaced) throw new InputError(t('a test is allowed only in a lab file'), misplaced.span);
  return compileEntry(lab, outer);
}

/** Like `compileText`, but a shell command may be typed without parentheses. */
export function compileConsoleLine(line: string, execution: Execution, scope?: Scope): FunctionCode {
  const known = visibleNames(scope ?? execution.thread.frames.at(-1)?.scope, execution.consoleScope);
  const first = BARE_COMMAND.exec(line)?.[1];
  if (first === undefined || (known.includes(first) && first === line.trim()))
    return compileText(line, known, execution.target.source?.functions);
  const commands = execution.target.commandNames?.() ?? [];
  if (commands.includes(first)) return compileText(`shell(${JSON.stringify(line.trim())})`);
  // A machine without a shell still has built-ins to ask about.
  if (first === 'help' && !known.includes(first)) {
    return compileText(`print(${JSON.stringify(help([], line.trim().split(/\s+/)[1]).join('\n'))})`);
  }
  const meant = first === line.trim() && nearest(first, [...known, ...commands]);
  if (meant && commands.includes(meant)) throw new UnknownName(first, meant);
  return compileText(line, known, execution.target.source?.functions);
}
