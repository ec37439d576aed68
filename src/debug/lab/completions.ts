import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { signature } from '../../language/bind-arguments';
import { BUILTINS, CONSTANTS } from '../../language/catalogue';
import { findVariable, visibleVariables } from '../../runtime/values/variables';
import { LabRecord, type Scope } from '../../runtime/values/value';
import type { LabRun } from './lab-run';
import { rowWithId, watchScope } from './stack';

const NAME = '[\\p{ID_Continue}]';
const KEYWORDS = ['let', 'if', 'else', 'while', 'for', 'function', 'expect', 'true', 'false'];

/** What may follow in the Debug Console. */
export function completions(
  run: LabRun,
  { text, line, column, frameId }: Dap.CompletionsArguments,
): Dap.CompletionItem[] {
  const place = run.client.fromClient(line ?? run.client.toClient({ line: 1, column: 1 }).line, column);
  const typed = (text.split(/\r\n?|\n/)[place.line - 1] ?? '').slice(0, place.column - 1);
  const word = new RegExp(`(?<!${NAME})(?:(?<=")[\\w-]*|${NAME}*)$`, 'u').exec(typed)?.[0] ?? '';
  const scopes = [watchScope(run, rowWithId(run, frameId)), run.execution.consoleScope];
  const items = candidates(typed.slice(0, typed.length - word.length), scopes, run.target.commandNames?.() ?? []);
  const matching = items.filter(({ label }) => label.toLowerCase().startsWith(word.toLowerCase()));
  return matching.map((item) => ({ ...item, length: word.length }));
}

function candidates(
  before: string,
  scopes: readonly (Scope | undefined)[],
  commands: readonly string[],
): Dap.CompletionItem[] {
  const call = openCall(before);
  if (before.endsWith('.')) return fieldsBefore(before.slice(0, -1), scopes).map((label) => ({ label, type: 'field' }));
  if (before.endsWith('"')) {
    const name = /(\w+)\s*:\s*"$/.exec(before)?.[1];
    const choices =
      call?.name === 'shell' ? commands : call?.parameters.find((parameter) => parameter.name === name)?.choices;
    return (choices ?? []).map((choice) => ({ label: String(choice), type: 'value' }));
  }
  const item = (type: Dap.CompletionItemType) => (label: string) => ({ label, type });
  return [
    ...(before.trim() === '' || before.trim() === 'help' ? commands.map(item('method')) : []),
    ...scopes.flatMap((scope) => visibleVariables(scope).map(({ name }) => name)).map(item('variable')),
    ...(call?.parameters ?? [])
      .filter(({ rest }) => !rest)
      .map(({ name, help }) => ({ ...item('property')(`${name}: `), detail: help() })),
    ...[...BUILTINS.values()].map(({ name, parameters }) => ({
      ...item('function')(name),
      detail: signature(name, parameters),
    })),
    ...[...CONSTANTS.keys()].map(item('value')),
    ...KEYWORDS.map(item('keyword')),
  ];
}

/** The built-in whose bracket is the innermost one still open. */
function openCall(before: string) {
  const open: string[] = [];
  for (const [token, name = ''] of before.matchAll(/\b(\w*)\(|\(|\)/g)) {
    if (token === ')') open.pop();
    else open.push(name);
  }
  return BUILTINS.get(open.at(-1) ?? '');
}

function fieldsBefore(before: string, scopes: readonly (Scope | undefined)[]): readonly string[] {
  if (before.endsWith(')')) return openCall(before.slice(0, -1))?.fields ?? [];
  const name = new RegExp(`(?<!${NAME})${NAME}+$`, 'u').exec(before)?.[0] ?? '';
  const value = scopes.map((scope) => findVariable(scope, name)?.value).find((each) => each !== undefined);
  return value instanceof LabRecord ? Object.keys(value.fields) : [];
}
