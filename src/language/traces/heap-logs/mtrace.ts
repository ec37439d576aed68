/**
 * glibc's MALLOC_TRACE file. The caller, from `@` on, may be missing.
 *
 *   @ ./a:[0x401156] + 0x4052a0 0x64     malloc
 *   @ ./a:[0x401174] - 0x4052a0          free
 *   @ ./a:[0x401190] < 0x405310          realloc: the old block,
 *   @ ./a:[0x401190] > 0x405350 0x12c    and the new one
 *   @ ./a:[0x4011a0] ! 0x405350 0xffff   a realloc that failed
 */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { count } from '../words';
import { addressOf, type HeapCall, type HeapLog } from './log-reader';

const CALL = /(?:^|[\s\]])([-+<>!])\s+(0x[\da-f]+|\(nil\))(?:\s+(0x[\da-f]+|0))?\s*(?:(?:#|\/\/).*)?$/i;
export const MTRACE_LINE = /^\s*(?:=\s+start\s*$|@\s.*\s[-+<>]\s+0x|\+\s+0x[\da-f]{5,}\s+0x[\da-f]+\s*$)/i;

export class MtraceLog implements HeapLog {
  private resized = '';

  read(text: string, line: number): HeapCall | undefined {
    const start = text.trimStart().charAt(0);
    if (start === '' || !'@+-<>!'.includes(start)) return undefined;
    const [, sign, block = '', size] = CALL.exec(text) ?? [];
    if (!sign || (size === undefined && (sign === '+' || sign === '>'))) {
      throw new InputError(t('this line of an mtrace log is incomplete or damaged'), { line, column: 1 });
    }
    const address = addressOf(block);
    const old = sign === '>' ? this.resized : '';
    this.resized = sign === '<' ? address : '';
    if (sign === '-') return { old: address, address: '', size: 0 };
    if (sign === '<' || sign === '!' || !address) return undefined;
    return { old, address, size: count({ text: size ?? '0', line, column: 1 }) };
  }
}
