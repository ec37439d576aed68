import { t } from '../../../base/messages';
import { NotC } from './errors';

export const MOST_TOKENS = 4000;

const NAME = String.raw`[\p{ID_Start}_$][\p{ID_Continue}$]*`;
const QUOTED = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
const NUMBER = String.raw`0[xX]\w*|\.?\d(?:[eE][+-]|[\w.])*`;
const MARK = String.raw`->|\+\+|--|<<=?|>>=?|&&|\|\||##|\.\.\.|[-+*/%&|^!<>=]=?|[~?:;,.()[\]{}#]`;
const TOKEN = new RegExp(String.raw`\s+|//.*|/\*[^]*?\*/|(${NAME}(?:::${NAME})*|${NUMBER}|${QUOTED}|${MARK})`, 'uy');
/** What a Chinese keyboard gives for brackets and other marks. */
const FULL_WIDTH = new RegExp(`${QUOTED}|([！-～])`, 'gu');
const STARTS_NAME = /^[\p{ID_Start}_$]/u;

export function tokenise(typed: string): string[] {
  const text = typed.replace(FULL_WIDTH, (whole, wide?: string) => wide?.normalize('NFKC') ?? whole);
  const tokens: string[] = [];
  for (let at = 0; at < text.length; at = TOKEN.lastIndex) {
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(text);
    const character = String.fromCodePoint(text.codePointAt(at) ?? 0);
    if (!match && `"'`.includes(character)) throw new NotC(t('the closing {0} is missing', character));
    if (!match) throw new NotC(t('{0} has no meaning in C', character));
    if (match[1] && tokens.push(match[1]) > MOST_TOKENS) throw tooLong();
  }
  return tokens;
}

export function tooLong(): NotC {
  return new NotC(t('this expression is too long or too deeply nested'));
}

export function isName(token: string | undefined): token is string {
  return token !== undefined && STARTS_NAME.test(token);
}

/** Tokens as text again, for a message. */
export function joinTokens(tokens: readonly string[]): string {
  const isWord = (token = '') => /^[\p{ID_Continue}$]/u.test(token);
  const text = tokens.map((token, at) => (isWord(token) && isWord(tokens[at - 1]) ? ` ${token}` : token)).join('');
  return text.length > 80 ? `${text.slice(0, 80)}…` : text;
}
