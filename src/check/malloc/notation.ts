/** An attempt on an `mm.c`, written as a lab. The lab's own rules stop it where the check did. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { MM_NAMES } from '../../student-code/malloc/functions';
import { blockName, comment } from '../core/lab-text';
import { seedOf } from './malloc-tester';
import type { Call, MallocAttempt } from './sequence';

export function callText(call: Call): string {
  const [name, size] = [blockName(call), call.step?.size ?? 0];
  const args = { init: '', malloc: `${size}`, realloc: `${name}, ${size}`, free: name }[call.role];
  return `${MM_NAMES[call.role]}(${args})`;
}

export function statementText(call: Call): string {
  const target = { init: '', malloc: `let ${blockName(call)} = `, realloc: `${blockName(call)} = `, free: '' }[
    call.role
  ];
  return target + callText(call);
}

export function resultText({ step, result }: Call): string {
  return !step?.size || result === undefined ? '' : result === 0 ? 'NULL' : hex(result);
}

export function labCalls({ step }: Call): number {
  return 1 + (step?.size ?? 0);
}

/** It calls `mm_init`, so it runs only on the source. */
export function labLines({ calls, violation }: MallocAttempt, title: string, message: string, path: string): string[] {
  const lines = calls.flatMap((call) => {
    if (call === calls.at(-1)) return ['', ...comment(t('This call goes wrong.')), statementText(call)];
    const size = call.step?.size;
    return [statementText(call), ...(size ? [`fill(${blockName(call)}, ${size}, ${seedOf(call)})`] : [])];
  });
  const last = calls.at(-1);
  return [
    ...comment(`@source ${path}`),
    ...comment(title),
    ...message.split(/(?<=[.?。？]) /).flatMap(comment),
    '',
    ...comment(t('Fills a payload, as a program that uses the block would.')),
    'function fill(block, size, seed) {',
    '  for (let i = 0; i < size; i++) { write8(block + i, 1 + (seed + i) % 251) }',
    '}',
    '',
    ...lines,
    ...(last && violation?.kind === 'request-refused' ? [`expect ${blockName(last)} != NULL`] : []),
  ];
}
