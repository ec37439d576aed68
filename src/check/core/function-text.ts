/** What a function's source says. */
import { plainName } from '../../debug-info/plain-name';
import type { CodeFile, CodeSymbol } from '../../student-code/code-file';
import { SourceTexts } from './source-texts';

/** Nothing, but perhaps the `return` of a constant. */
const EMPTY_BODY = /^[\s;]*(?:return\b[\s(-]*(?:\d+|NULL|true|false)?[\s)]*;[\s;]*)?$/;

/** Whether a function is still as a course's template leaves it. False if its source is not available. */
export function isUnwritten(code: CodeFile, symbol: CodeSymbol): boolean {
  const body = bodyOf(code, symbol);
  return body !== undefined && EMPTY_BODY.test(body);
}

/** Undefined if its source is not available. */
export function mentions(code: CodeFile, symbol: CodeSymbol, name: string): boolean | undefined {
  return bodyOf(code, symbol)?.includes(plainName(name));
}

function bodyOf(code: CodeFile, { address }: CodeSymbol): string | undefined {
  const { file, line, found } = code.siteOf(address);
  if (file === undefined || line === undefined || !found) return undefined;
  const text = new SourceTexts()
    .linesOf(file)
    .slice(line - 1)
    .join('\n');
  const start = /^[^{};]*\{/.exec(text)?.[0].length;
  if (start === undefined) return undefined;
  for (let [at, depth] = [start, 1]; at < text.length; at++) {
    if (text[at] === '{') depth++;
    else if (text[at] === '}' && --depth === 0) return text.slice(start, at);
  }
  return undefined;
}
