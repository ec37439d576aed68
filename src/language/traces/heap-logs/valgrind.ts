/**
 * The output of `valgrind --trace-malloc=yes`. Other text may come between a call and its result.
 *
 *   --500-- calloc(4,8) = 0x4A402D0
 *   --500-- realloc(0x0,10)malloc(10) = 0x4A40320
 *   --500-- realloc(0x4A40320,0)free(0x4A40320)
 *   --500--  = 0
 *   --500-- _ZdlPvm(0x4A402D0)
 */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { addressOf, type HeapCall, type HeapLog } from './log-reader';

const PREFIX = /--(?:[\d:.]+\s)?(\d+)--\s/;
const ALLOCATES =
  '(?:p?v|m|c|re|aligned_)alloc|reallocarray|(?:posix_)?memalign|_Zn[wa]\\w*|(?:__)?builtin_(?:vec_)?new\\w*';
const FREES = 'c?free\\w*|_Zd[la]\\w*|(?:__)?builtin_(?:vec_)?delete\\w*';
const CALL = new RegExp(`^\\s*(?:(${ALLOCATES})|${FREES})\\s*\\(([^()]*)(\\)?)`, 'i');
const RESULT = /(?:^|\))\s*=\s*(0x[\da-f]+|0)\b/i;

export function isValgrindCall(text: string): boolean {
  const prefix = PREFIX.exec(text);
  return prefix !== null && CALL.test(text.slice(prefix.index + prefix[0].length));
}

export class ValgrindLog implements HeapLog {
  private process: string | undefined = undefined;
  /** The call whose result has not been written yet. */
  private begun: Omit<HeapCall, 'address'> | undefined = undefined;

  read(text: string, line: number, warn: (message: string) => void): HeapCall | undefined {
    const prefix = PREFIX.exec(text);
    if (!prefix) return undefined;
    const rest = text.slice(prefix.index + prefix[0].length);
    const [call, allocator, list = '', closed] = CALL.exec(rest) ?? [];
    if (call) this.process ??= prefix[1];
    if (prefix[1] !== this.process) {
      if (call) warn(t('the log has several processes; only the first is replayed'));
      return undefined;
    }
    if (call) {
      if (this.begun) warn(t('the call before this line has no result in the log; such calls are left out'));
      const args = list.split(',').map((arg) => arg.trim());
      const resizes = allocator?.toLowerCase().startsWith('realloc');
      const old = !allocator || resizes ? args.shift() : '0';
      const size = allocator ? sizeOf(args) : 0;
      if (!closed || !/^(0x[\da-f]+|0)$/i.test(old ?? '') || Number.isNaN(size)) {
        throw new InputError(t('this line of a valgrind log is incomplete or damaged'), {
          line,
          column: prefix.index + 1,
        });
      }
      this.begun = { old: addressOf(old ?? ''), size };
      if (!allocator || (this.begun.old && size === 0)) return this.finish('');
    }
    const result = call || /^\s*=/.test(rest) ? RESULT.exec(rest)?.[1] : undefined;
    if (result === undefined) return undefined;
    const done = this.finish(addressOf(result));
    // A call that failed has changed nothing.
    return done?.address ? done : undefined;
  }

  private finish(address: string): HeapCall | undefined {
    const { begun } = this;
    this.begun = undefined;
    return begun && { ...begun, address };
  }
}

/** `100`; calloc's `4,8`; or `al 16, size 100`. */
function sizeOf(args: readonly string[]): number {
  const named = args.find((arg) => /^size\s/i.test(arg));
  return (named ? [named.slice(5)] : args).reduce((product, arg) => product * (arg === '' ? NaN : Number(arg)), 1);
}
