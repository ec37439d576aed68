/** Recognises C's types among a lab's tokens. */
import type { Token } from './token';

const TYPE_WORD =
  /^(?:void|char|short|int|long|float|double|signed|unsigned|bool|const|volatile|static|extern|register|inline|auto|var|struct|u?int\d*|[us](?:8|16|32|64)|uchar|ulong|byte|\w+_t)$/;

interface CType {
  /** The index of the token after it. */
  readonly end: number;
  readonly words: readonly string[];
  readonly pointer: boolean;
  /** False for a name that is only presumed to be a type, such as `EMB`. */
  readonly known: boolean;
}

/** The type that would begin at `start`, with its stars: `unsigned long`, `struct EMB *`, `EMB *`. */
export function typeAt(tokens: readonly Token[], start: number): CType | undefined {
  const first = tokens[start];
  if (first?.kind !== 'name') return undefined;
  const words: string[] = [];
  let end = start;
  const onThisLine = (kind: string) => {
    const candidate = tokens[end];
    return candidate?.kind === kind && candidate.span.line === first.span.line ? candidate.image : undefined;
  };
  // No real type has more words; the bound keeps a line full of them from being read again and again.
  for (let word = onThisLine('name'); word !== undefined && words.length < 6; word = onThisLine('name')) {
    if (words.length > 0 && words.at(-1) !== 'struct' && !(TYPE_WORD.test(word) && TYPE_WORD.test(first.image))) break;
    // In `int size_t = 4` the last word is the variable.
    if (words.length > 0 && tokens[end + 1]?.kind === '=') break;
    words.push(word);
    end++;
  }
  const afterWords = end;
  while (onThisLine('*') ?? (end > afterWords && onThisLine('name') === 'const')) end++;
  return { end, words, pointer: end > afterWords, known: TYPE_WORD.test(first.image) };
}

/** On i386. Undefined for a struct or a type of the student's own. */
export function sizeOf({ words, pointer, known }: CType): number | undefined {
  if (pointer) return 4;
  if (!known || words.includes('struct')) return undefined;
  const name = words.join(' ');
  const [, bits] = /(8|16|32|64)(?:_t)?$/.exec(name) ?? [];
  if (bits) return Number(bits) / 8;
  if (/long long|double/.test(name)) return 8;
  if (/char|bool|byte/.test(name)) return 1;
  if (name.includes('short')) return 2;
  return /int|long|signed|float|size_t/.test(name) ? 4 : undefined;
}
