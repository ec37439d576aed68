/**
 * Lists of named requests, as exercises set them. A line may hold several.
 *
 *   RQ P0 300 F     Job 1 requests 130KB     作业1申请130KB     allocate A 100K     +3
 *   RL P0           Job 1 releases 130KB     作业1释放130KB     free A              -0
 */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { count, quoted, refuseThousands, type Line, type Word } from './words';

export type FitName = 'first' | 'next' | 'best' | 'worst';

/** Without a name, an allocation is identified by its number, as `#0`, and a release by its size. */
export type Request =
  | { readonly verb: 'allocate'; readonly name?: string; readonly size: number; readonly fit?: FitName }
  | { readonly verb: 'release'; readonly name?: string; readonly size?: number }
  | { readonly verb: 'compact' | 'status' | 'exit' };

type Role = Request['verb'] | 'noun' | 'filler';

interface Token extends Word {
  readonly role: Role | 'number' | 'name';
}

const KEYWORDS: Readonly<Record<Role, string>> = {
  allocate:
    'rq request requests requested alloc allocs allocate allocates malloc need needs require requires ask asks apply applies ' +
    '申请 请求 需要 要求 分配',
  release:
    'rl release releases released free frees freed dealloc deallocate deallocates return returns finish finishes ' +
    'finished ends exits leaves terminates completes 释放 回收 归还 完成 结束 撤销 撤离',
  compact: 'compact compaction 紧凑 紧缩',
  status: 'stat status',
  exit: 'exit quit',
  noun: 'job process task program 作业 进程 任务 程序',
  filler:
    'of for to from its memory space byte bytes fit and then arrives ' +
    '内存 主存 空间 字节 运行 到达 进入 然后 接着 最后 的 了 并 再 又 给 为 号',
};
const ROLES = new Map(
  Object.entries(KEYWORDS).flatMap(([role, words]) => words.split(' ').map((word) => [word, role as Role])),
);
/** Chinese has no spaces, so its keywords end the word before them. */
const CHINESE = [...ROLES.keys()].filter((word) => word > '~').join('|');
const NUMBER = String.raw`[-+]?(?:0x[\da-f]+|\d+(?:\.\d+)?(?:\s?[kmg](?:i?b)?|b)?)(?![a-z\d])`;
const TOKEN = String.raw`(${NUMBER})|${CHINESE}|(?:(?!${CHINESE})[\p{L}\p{M}\p{N}_]|(?<=\w)-(?=\w))+|[^\s,;:."'()[\]|>*•·●→-]`;
/** Made on first use, since it takes milliseconds. */
let tokenPattern: RegExp | undefined;
/** A prompt, a label, and the numbers of a list: `(1)`, `2.`, `3、作业`. */
const ORNAMENTS =
  /^\s*\w+\s*>|^[^:\d]{0,40}(?:序列|如下|sequence|list|requests)\s*:|(?<=^|[\s,;.:])(?:\(\d+\)|\d+\))|^\s*\d+(?:\.(?!\d)|[\s,;"]+(?=作业|进程|job|process))|[①-⑳]/gi;
const FITS: readonly FitName[] = ['first', 'next', 'best', 'worst'];
/** Verbs of one letter, with the number of words on their line: `C`, `A P0 300 F`, `F P0`. */
const LETTER_VERBS: Readonly<Record<string, Request['verb']>> = {
  a4: 'allocate',
  f2: 'release',
  c1: 'compact',
  s1: 'status',
  x1: 'exit',
  e1: 'exit',
  q1: 'exit',
};
const UNITS = 'bkmg';

/** Throws an InputError for a line of another form. */
export function readRequests(line: Line): Request[] {
  refuseThousands(line, /(?<=\s)\d{1,3},\d{3}(?!\d)/);
  const tokens = tokensOf(line);
  const [first] = tokens;
  if (!first) return [];
  const verb = tokens.some(isVerb) ? undefined : LETTER_VERBS[`${first.text.toLowerCase()}${tokens.length}`];
  if (verb) return [requestOf(tokens.with(0, { ...first, role: verb }), first)];
  if (/^[-+]\d/.test(first.text)) return tokens.map(signedRequest);
  // Each request begins as the first does: with its verb, or with the name before that.
  const lead = isVerb(first) ? 0 : 1;
  const starts = tokens.flatMap((token, at) => (isVerb(token) && at > lead ? [isAction(token) ? at - lead : at] : []));
  return [0, ...starts].map((start, at) => requestOf(tokens.slice(start, starts[at]), first));
}

/** Whether a file that begins with this line is a request list. A faulty request counts, so that it is not skipped as a title. */
export function beginsRequests(line: Line, ahead: () => readonly Line[] = () => []): boolean {
  if (/^\s*a\s+\w+\s+\d\w*\s+[fnbw]\s*$/i.test(line.text)) return true;
  if (!/\+|rq|[g-wyz][a-z]|[^\t -~]/i.test(line.text)) return false;
  if (/^[\s"]*(?:\w+\s*>\s*)?(?:r[ql][\s,;"]+[^\s=(]|stat[\s,;"]*$)/i.test(line.text)) return true;
  if (/^\W*(?:作业|进程|job|process)\s*\w{1,3}(?!\w)\D*\d+\s?[kmg]b?\W*$/i.test(line.text)) return true;
  if (/^\s*[\p{ID_Continue}]+\s*[(=]/u.test(line.text)) return false;
  if (/^\W*(?:job|process|作业|进程|p)\W*\d+\W*(?:requests|申请)|[,;]"?(?:requests?|申请)"?[,;]"?\d/i.test(line.text))
    return true;
  try {
    const [first] = readRequests(line);
    if (first?.verb !== 'allocate') return false;
    if (first.name !== undefined || /\+\d|\d\s?[kmg]|[^ -~]/i.test(line.text)) return true;
    // `Request 1` may be a title.
    const [next] = ahead();
    return next !== undefined && readRequests(next).length > 0;
  } catch (error) {
    if (error instanceof InputError) return /^[\s"[]*\+\d+[\s,;"]/.test(line.text);
    throw error;
  }
}

/** The size of the memory, from a line above the requests: `1048576`, `Memory: 640KB`, `./allocator 1048576`. */
export function statedSize({ text, number }: Line): number | undefined {
  const size =
    /(?:内存|主存|memory)\D{0,20}(\d{1,9}\s?[kmg](?:i?b)?)(?![a-z])/i.exec(text) ??
    /(?:^\W*|allocator\s+|(?:memory|size)\s*[:=]\s*)(\d{1,12}(?:\s?[kmg](?:i?b)?)?)\W*$/i.exec(text);
  return size?.[1] === undefined ? undefined : sizeOf({ text: size[1], line: number, column: 1 });
}

function tokensOf(line: Line): Token[] {
  const tokens: Token[] = [];
  tokenPattern ??= new RegExp(TOKEN, 'giu');
  for (const match of line.text.replace(ORNAMENTS, (found) => ' '.repeat(found.length)).matchAll(tokenPattern)) {
    const [text, number] = match;
    const role = number ? 'number' : (ROLES.get(text.toLowerCase().replace(/-fit$/, '')) ?? 'name');
    const token: Token = { text, role, line: line.number, column: match.index + 1 };
    const last = tokens.at(-1);
    if (role === 'name' && !/^[\p{L}\p{N}_]/u.test(text)) throw noRequest(token);
    if (last?.role === 'noun' && (role === 'name' || role === 'number')) {
      tokens[tokens.length - 1] = { ...last, role: 'name', text: last.text + (last.text > '~' ? '' : ' ') + text };
    } else if (role !== 'filler' && !(role === last?.role && role === 'release')) {
      // "finishes and releases" is one release.
      tokens.push(token);
    }
  }
  const kept = tokens.filter(({ role }) => role !== 'noun');
  const [first, second, third] = kept;
  // The 2 of `2, free A` only numbers the line.
  const isNumbered = /^\d+$/.test(first?.text ?? '') && second && isAction(second) && third?.role === 'name';
  return isNumbered ? kept.slice(1) : kept;
}

const isAction = ({ role }: Token): boolean => role === 'allocate' || role === 'release';
const isVerb = ({ role }: Token): boolean => role !== 'name' && role !== 'number';

/** OSTEP's `+SIZE`, and `-N` for the Nth allocation. */
function signedRequest(token: Token): Request {
  if (token.role !== 'number' || !/^[-+]/.test(token.text)) {
    throw new InputError(t('{0} is neither +SIZE nor -N, which frees allocation N', quoted(token)), token);
  }
  const unsigned = { ...token, text: token.text.slice(1) };
  return token.text.startsWith('+')
    ? { verb: 'allocate', size: sizeOf(unsigned) }
    : { verb: 'release', name: `#${count(unsigned)}` };
}

function requestOf(tokens: readonly Token[], fallback: Token): Request {
  const verb = tokens.find(isVerb);
  if (!verb) throw noRequest(tokens[0] ?? fallback);
  const args = tokens.filter((token) => token !== verb);
  const last = args.at(-1);
  let fit: FitName | undefined;
  if (args.length === 3 && last?.role === 'name') {
    // After a name and its verb, `200 B` is bytes. In `RQ P1 200 B` it is best fit.
    const isUnit = verb !== tokens[0] && /^b$/i.test(last.text);
    fit = isUnit || verb.role !== 'allocate' ? undefined : fitOf(last);
    if (isUnit || fit) args.pop();
  }
  const surplus = args[isAction(verb) ? 2 : 0];
  if (surplus) throw new InputError(t('this request has an extra word, {0}', quoted(surplus)), surplus);
  if (verb.role === 'compact' || verb.role === 'status' || verb.role === 'exit') return { verb: verb.role };

  const [one, other] = args;
  const isSize = (token: Token): boolean =>
    token.role === 'number' && (verb.role === 'allocate' || /\D$/.test(token.text));
  const sizeFirst = one && verb === tokens[0] && isSize(one) && other?.role !== 'number' && !/^rq$/i.test(verb.text);
  const [name, size] = sizeFirst ? [other, one] : [one, other];
  if (size) {
    const bytes = sizeOf(size);
    return verb.role === 'allocate'
      ? { verb: 'allocate', name: name?.text, size: bytes, fit }
      : { verb: 'release', name: name?.text, size: bytes };
  }
  if (name && verb.role === 'release') return { verb: 'release', name: name.text };
  const message =
    verb.role === 'allocate' ? t('this request has no size') : t('this release does not say what to free');
  throw new InputError(message, verb);
}

function fitOf(token: Token): FitName {
  const text = token.text.toLowerCase().replace(/-?fit$/, '');
  const fit = FITS.find((each) => [each, each.charAt(0), `${each.charAt(0)}f`].includes(text));
  if (fit) return fit;
  throw new InputError(
    t('{0} is not a fit; the fits are F (first), N (next), B (best) and W (worst)', quoted(token)),
    token,
  );
}

/** `1.5M` too, where that is a whole number of bytes. */
function sizeOf(word: Word): number {
  const [, digits, unit = 'b'] = /^(\d{1,15}\.\d{1,9})\s?([kmg])?i?b?$/i.exec(word.text) ?? [];
  const bytes = Number(digits) * 1024 ** UNITS.indexOf(unit.toLowerCase());
  if (Number.isSafeInteger(bytes) && unit !== 'b') return bytes;
  return count({ ...word, text: word.text.replace(/^(\d+)b$/i, '$1') });
}

function noRequest(token: Token): InputError {
  return new InputError(
    t(
      'a request cannot begin with {0}; write RQ P1 200 F, RL P1, C or STAT, or "Job 1 requests 130KB" and "Job 1 releases"',
      quoted(token),
    ),
    token,
  );
}
