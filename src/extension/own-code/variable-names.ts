import { codeOnly } from '../../base/c-code';

/** Not a member, whose name may also be a variable's, and not a function that is called. */
const NAME = /(?<!\w|\.\s*|->\s*)[A-Za-z_]\w*\b(?!\s*\()/g;

/** The names that may be variables in the last function of `text`, which ends somewhere inside that function. */
export function cVariableNames(text: string): { name: string; offset: number }[] {
  const code = codeOnly(text).replace(/^[ \t]*#.*/gm, (line) => ' '.repeat(line.length));
  const last = code.trimEnd().length - 1;
  let [start, depth] = [0, 0];
  for (const { 0: mark, index } of code.matchAll(/[{};]/g)) {
    depth += mark === '{' ? 1 : mark === '}' ? -1 : 0;
    if (depth <= 0 && index < last) [start, depth] = [index + 1, 0];
  }
  return [...code.slice(start).matchAll(NAME)].map(({ 0: name, index }) => ({ name, offset: start + index }));
}
