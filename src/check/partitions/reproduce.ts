/**
 * A failed attempt as a lab. It passes on the emulator, whose layout may differ from the kernel's, and fails on the
 * kernel.
 */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { CheckedCode } from '../core/lab-check';
import { blockName, comment, labHeading } from '../core/lab-text';
import { addressText, statementText } from './notation';
import {
  type Block,
  type FailedAttempt,
  fillByte,
  FRESH_BYTE,
  GUARD_SIZE,
  guardByte,
  lastCall,
  STALE_DISTANCE,
} from './sequence';

/** The most bytes that the emulator uses for a partition's handle, and for a block's header and rounding. */
const HANDLE_BYTES = 8;
const BLOCK_OVERHEAD = 12;
/** Its distance from the first arena. Neither comes from malloc, which may have the same bug. */
const SECOND_ARENA = 0x1000;

export function reproducingLab(attempt: FailedAttempt, message: string, { file, image }: CheckedCode): string {
  const { sequence, calls, violation } = attempt;
  const unsure = unsureBlocks(attempt);
  const lines = [
    ...labHeading(`${sequence.allocator}: ${violation.kind}`, message, file.path, image),
    ...comment(t('Fills unused memory for a partition, with guard bytes on both sides.')),
    'function prepare(arena, size) {',
    `  memset(arena - ${GUARD_SIZE}, ${hex(guardByte(sequence))}, size + 2 * ${GUARD_SIZE})`,
    `  memset(arena, ${hex(FRESH_BYTE)}, size)`,
    ...(sequence.isStale
      ? [`  for (let i = 0; i + 4 <= size; i += 4) { write32(arena + i, arena + size + ${STALE_DISTANCE}) }`]
      : []),
    '  return arena',
    '}',
    '',
  ];
  if (sequence.allocator === 'dPartition') lines.push(`let size = ${attempt.size}`);

  for (const call of calls) {
    const { role, block } = call;
    const isLast = call === calls.at(-1);
    const ifServed = (text: string) =>
      block && unsure.has(block) ? `if (${blockName(block)} != NULL) { ${text} }` : text;
    if (role === 'Init') lines.push(`let arena = prepare(${hex(attempt.arena)}, size)`);
    if (isLast && violation.kind === 'null-write' && 'address' in violation)
      lines.push(`let before = read8(${violation.address})`);
    if (isLast) lines.push('', ...comment(t('This call goes wrong.')));
    lines.push(role === 'Free' ? ifServed(statementText(attempt, call)) : statementText(attempt, call));
    if (role !== 'Alloc' || !block || isLast) continue;
    if (block.address) lines.push(ifServed(`memset(${blockName(block)}, ${hex(fillByte(block))}, ${block.size})`));
    else if (unsure.has(block)) lines.push(ifServed(statementText(attempt, { role: 'Free', block })));
  }
  return [...lines, ...expectation(attempt, unsure), ''].join('\n');
}

/** Which of its lab's calls, from 1, the attempt's call `index` is. Each `memset`, `write32` and `read8` counts as one too. */
export function labCallNumber({ sequence, size, calls, violation }: FailedAttempt, index: number): number {
  const upToIt = calls.slice(0, index + 1);
  const preparing = upToIt.some(({ role }) => role === 'Init') ? 2 + (sequence.isStale ? size >> 2 : 0) : 0;
  const fills = calls.slice(0, index).filter(({ role, block }) => role === 'Alloc' && block?.address);
  const readsBefore = index === calls.length - 1 && violation.kind === 'null-write' && 'address' in violation;
  return upToIt.length + preparing + fills.length + Number(readsBefore);
}

/** The requests that may succeed on the kernel and fail on the emulator, or the other way round. */
function unsureBlocks({ sequence, size, calls }: FailedAttempt): Set<Block> {
  if (sequence.allocator === 'eFPartition') return new Set();
  let used = HANDLE_BYTES;
  const blocks = calls.flatMap(({ role, block }) => (role === 'Alloc' && block ? [block] : []));
  return new Set(blocks.filter((block) => (used += block.size + BLOCK_OVERHEAD) > size || block.address === 0));
}

function expectation(attempt: FailedAttempt, unsure: ReadonlySet<Block>): string[] {
  const { violation, sequence } = attempt;
  const block = lastCall(attempt).block ?? { ordinal: 0, size: 0, address: 0 };
  const name = blockName(block);
  const expect = (condition: string, ...given: Block[]) => {
    const served = given.filter((each) => unsure.has(each)).map((each) => `${blockName(each)} != NULL`);
    return [served.length > 0 ? `if (${served.join(' && ')}) { expect ${condition} }` : `expect ${condition}`];
  };
  if ('failure' in violation) return [];
  switch (violation.kind) {
    case 'missing-return':
      return [];
    case 'null-write':
      return expect(`read8(${violation.address}) == before`);
    case 'stray-write': {
      const beyond = violation.address - (attempt.arena + attempt.size);
      // The emulator's eFPartition may have another size.
      const place =
        beyond < 0 ? addressText(attempt, violation.address) : `arena + size${beyond > 0 ? ` + ${beyond}` : ''}`;
      return expect(`read8(${place}) == ${hex(guardByte(sequence))}`);
    }
    case 'payload-damaged': {
      const { address, other } = violation;
      return expect(`read8(${blockName(other)} + ${address - other.address}) == ${hex(fillByte(other))}`, other);
    }
    case 'out-of-bounds':
      return expect(
        block.address < attempt.arena ? `${name} >= arena` : `${name} + ${block.size} <= arena + size`,
        block,
      );
    case 'same-address':
      return expect(`${name} != ${blockName(violation.other)}`, block);
    case 'overlap': {
      const other = blockName(violation.other);
      return expect(
        `${name} + ${block.size} <= ${other} || ${other} + ${violation.other.size} <= ${name}`,
        block,
        violation.other,
      );
    }
    case 'capacity-lost': {
      const fresh = `dPartitionInit(prepare(${hex(attempt.arena + SECOND_ARENA)}, size), size)`;
      return [
        `let fitsWhenNew = dPartitionAlloc(${fresh}, ${block.size}) != NULL`,
        `if (fitsWhenNew) { expect ${name} != NULL }`,
      ];
    }
    case 'hole-not-reused':
      return expect(`${name} != NULL`, violation.other);
    case 'request-refused':
    case 'too-few-blocks':
      return expect(`${name} != NULL`);
    case 'too-many-blocks':
      return expect(`${name} == NULL`);
    case 'init-refused':
      return expect(`${sequence.allocator === 'dPartition' ? 'dp' : 'efp'} != NULL`);
    case 'total-size': {
      const least = sequence.allocator === 'eFPartition' ? sequence.perSize * sequence.n : 0;
      return expect(attempt.size < least ? `size >= ${least}` : `size < ${attempt.size}`);
    }
  }
}
