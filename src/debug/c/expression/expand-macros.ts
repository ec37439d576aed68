import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { Macro } from '../../../debug-info/macros';
import { NotC } from './errors';
import { isName, MOST_TOKENS, tokenise, tooLong } from './tokens';

/** A token that came out of a macro does not call that macro again. */
interface Token {
  readonly text: string;
  readonly from: readonly string[];
}

const MOST_EXPANSIONS = 1000;

/** Does what C's preprocessor does to an expression. */
export function expandMacros(tokens: readonly string[], macros: ReadonlyMap<string, Macro>): string[] {
  let expansionsLeft = MOST_EXPANSIONS;

  const expand = (given: readonly Token[]): Token[] => {
    const [done, rest]: [Token[], Token[]] = [[], given.toReversed()];
    for (let token = rest.pop(); token; token = rest.pop()) {
      const { text: name, from } = token;
      const macro = isName(name) && !from.includes(name) ? macros.get(name) : undefined;
      if (!macro || (macro.parameters && rest.at(-1)?.text !== '(')) {
        done.push(token);
        continue;
      }
      if (expansionsLeft-- === 0) throw tooLong();
      const body = substitute(macro, macro.parameters ? takeArguments(name, macro.parameters, rest) : [], expand);
      if (done.length + body.length + rest.length > MOST_TOKENS) throw tooLong();
      rest.push(...body.map((each) => ({ ...each, from: [...new Set([...each.from, ...from, name])] })).reverse());
    }
    return done;
  };

  return expand(tokens.map(fresh)).map(({ text }) => text);
}

function fresh(text: string): Token {
  return { text, from: [] };
}

/** Takes `(a, b)` off the end of `rest`, which is in reverse. */
function takeArguments(name: string, parameters: readonly string[], rest: Token[]): Token[][] {
  const isVariadic = parameters.at(-1)?.endsWith('...') ?? false;
  const args: Token[][] = [[]];
  rest.pop();
  for (let depth = 0, token = rest.pop(); token?.text !== ')' || depth > 0; token = rest.pop()) {
    if (!token) throw new NotC(t('the closing {0} is missing', ')'));
    depth += Number(token.text === '(') - Number(token.text === ')');
    if (token.text === ',' && depth === 0 && !(isVariadic && args.length === parameters.length)) args.push([]);
    else args.at(-1)?.push(token);
  }
  const given = parameters.length !== 1 && args.length === 1 && args[0]?.length === 0 ? 0 : args.length;
  if (given === parameters.length || (isVariadic && given === parameters.length - 1)) return args;
  throw new InputError(t('the macro {0} takes {1} {1|argument|arguments}, not {2}', name, parameters.length, given));
}

function substitute(macro: Macro, args: readonly Token[][], expand: (tokens: readonly Token[]) => Token[]): Token[] {
  const names = macro.parameters?.map((name) => (name === '...' ? '__VA_ARGS__' : name.replace('...', ''))) ?? [];
  const body = tokenise(macro.body);
  const expanded: Token[][] = [];
  const result: Token[] = [];
  for (const [at, text] of body.entries()) {
    if (text === '#' || text === '##') continue;
    const index = names.indexOf(text);
    const raw = index < 0 ? [fresh(text)] : (args[index] ?? []);
    const spelling = () => raw.map((token) => token.text).join(' ');
    if (body[at - 1] === '#') result.push(fresh(JSON.stringify(spelling())));
    else if (body[at - 1] === '##') result.push(...tokenise(`${result.pop()?.text ?? ''}${spelling()}`).map(fresh));
    else result.push(...(index < 0 || body[at + 1] === '##' ? raw : (expanded[index] ??= expand(raw))));
    if (result.length > MOST_TOKENS) throw tooLong();
  }
  return result;
}
