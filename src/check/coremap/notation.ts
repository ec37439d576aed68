/** An attempt on a coremap, written as a lab. The lab's own rules stop it where the check did. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { blockName, comment } from '../core/lab-text';
import { fillByte } from './coremap-tester';
import type { Call, CoremapAttempt } from './sequence';

/** `setUp` is the name of the student's function that a lab's coremapInit runs. */
export function callText(call: Call, setUp: string): string {
  if (call.role === 'init') return `${setUp}()`;
  return call.role === 'free' ? `lfree(${call.size}, ${blockName(call)})` : `lmalloc(${call.size})`;
}

export function statementText(call: Call): string {
  if (call.role === 'init') return `let base = coremapInit(${call.size}).base`;
  return (call.role === 'free' ? '' : `let ${blockName(call)} = `) + callText(call, '');
}

export function isFilled({ role, address }: Call, hasTable: boolean): boolean {
  return !hasTable && role === 'allocate' && address !== undefined;
}

export function labLines({ calls, violation }: CoremapAttempt, hasTable: boolean): string[] {
  const last = calls.at(-1);
  const lines = calls.flatMap((call) => {
    if (call === last)
      return [...(calls.length > 1 ? [''] : []), ...comment(t('This call goes wrong.')), statementText(call)];

    return [
      statementText(call),
      ...(isFilled(call, hasTable) ? [`memset(${blockName(call)}, ${hex(fillByte(call))}, ${call.size})`] : []),
    ];
  });
  const { address: damaged = -1, kind } = violation ?? {};
  const victim = calls.findLast(
    ({ role, address = Infinity, size }) => role === 'allocate' && damaged >= address && damaged < address + size,
  );
  if (victim)
    lines.push(`expect read8(${blockName(victim)} + ${damaged - (victim.address ?? 0)}) == ${hex(fillByte(victim))}`);
  if (last && !hasTable && kind === 'request-refused') lines.push(`expect ${blockName(last)} != NULL`);
  return lines;
}
