import type { CompleterResult } from 'node:readline';
import { BUILTINS, CONSTANTS } from '../../language/catalogue';
import { KEYWORDS } from '../../language/parser/token';

const LAST_WORD = /[\p{ID_Continue}]*$/u;
/** The innermost call that is still open, and what has been typed in it. */
const OPEN_CALL = /(\w+)\(((?:[^()]|\([^()]*\))*)$/;
const OPEN_CHOICE = /(\w+):\s*("[\w-]*|)$/;

/** Completes a name, a shell command, or in a built-in's call the name of an argument or one of its choices. */
export function completeEntry(
  line: string,
  variables: readonly string[],
  commands: readonly string[],
): CompleterResult {
  const [, callee = '', inside = ''] = OPEN_CALL.exec(line) ?? [];
  const parameters = BUILTINS.get(callee)?.parameters ?? [];
  const [, label, begun = ''] = OPEN_CHOICE.exec(inside) ?? [];
  const choices = parameters.find(({ name }) => name === label)?.choices;
  if (choices)
    return matching(
      begun,
      choices.map((choice) => JSON.stringify(choice)),
    );

  const word = LAST_WORD.exec(line)?.[0] ?? '';
  const before = line.slice(0, line.length - word.length).trim();
  if (before === 'help') return matching(word, [...commands, ...BUILTINS.keys()]);
  return matching(word, [
    ...(before === '' ? commands : parameters.map(({ name }) => `${name}: `)),
    ...variables,
    ...[...BUILTINS.keys()].map((name) => `${name}(`),
    ...CONSTANTS.keys(),
    ...KEYWORDS,
  ]);
}

export function matching(begun: string, candidates: readonly string[]): CompleterResult {
  return [[...new Set(candidates)].filter((candidate) => candidate.startsWith(begun)).sort(), begun];
}
