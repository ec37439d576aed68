/** How calls and addresses are written, in messages and in labs alike. */
import { hex } from '../../base/format';
import { blockName } from '../core/lab-text';
import type { Call, PagingAttempt, Part } from './sequence';

/** `b + 0x1000`, or the plain address of a page that the kernel took by itself. */
export function partText({ block, address }: Part): string {
  if (block.ordinal < 0) return hex(address);
  return address === block.address ? blockName(block) : `${blockName(block)} + ${hex(address - block.address)}`;
}

/** `allocatePages(KERNEL, 3)` */
export function callText({ sequence }: PagingAttempt, { role, block }: Call): string {
  const type = block.level === 'pages' ? 'KERNEL' : sequence.pool.toUpperCase();
  return `${role}(${[type, ...(role.startsWith('release') ? [blockName(block)] : []), block.count].join(', ')})`;
}

/** `let a = allocatePages(KERNEL, 3)` */
export function statementText(attempt: PagingAttempt, call: Call): string {
  const text = callText(attempt, call);
  return call.step.op === 'release' ? text : `let ${blockName(call.block)} = ${text}`;
}

export function resultText({ step, result }: Call): string {
  if (result === undefined || step.op === 'release') return '';
  return result === 0 ? 'NULL' : hex(result);
}
