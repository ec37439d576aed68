/** How calls and addresses are written, in messages and in labs alike. */
import { hex } from '../../base/format';
import type { Address } from '../../machine/memory';
import { blockName } from '../core/lab-text';
import { type Call, GUARD_SIZE, type PartitionAttempt } from './sequence';

/** `arena + 12`, or the plain address when it is nowhere near. */
export function addressText({ arena, size }: PartitionAttempt, address: Address): string {
  const offset = address - arena;
  if (offset < -GUARD_SIZE || offset > size + 16 * GUARD_SIZE) return address === 0 ? 'NULL' : hex(address);
  return offset === 0 ? 'arena' : `arena ${offset < 0 ? '-' : '+'} ${Math.abs(offset)}`;
}

/** `dPartitionAlloc(dp, 16)` */
export function callText({ sequence }: PartitionAttempt, { role, block }: Call): string {
  const isDynamic = sequence.allocator === 'dPartition';
  const shape = isDynamic ? [sequence.size] : [sequence.perSize, sequence.n];
  const handle = isDynamic ? 'dp' : 'efp';
  const args = {
    TotalSize: shape,
    Init: ['arena', ...shape],
    Alloc: isDynamic ? [handle, block?.size] : [handle],
    Free: [handle, block && blockName(block)],
  };
  return `${sequence.allocator}${role}(${args[role].join(', ')})`;
}

/** `let a = dPartitionAlloc(dp, 16)` */
export function statementText(attempt: PartitionAttempt, call: Call): string {
  const handle = attempt.sequence.allocator === 'dPartition' ? 'dp' : 'efp';
  const name = { TotalSize: 'size', Init: handle, Alloc: call.block && blockName(call.block), Free: undefined }[
    call.role
  ];
  return name ? `let ${name} = ${callText(attempt, call)}` : callText(attempt, call);
}

export function resultText(attempt: PartitionAttempt, { role, result }: Call): string {
  if (result === undefined || role === 'Free') return '';
  return role === 'TotalSize' ? String(result) : addressText(attempt, result);
}
