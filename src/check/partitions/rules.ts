/** What every allocator must do, whatever its layout. Where a correct design could differ, there is no rule. */
import type { Address } from '../../machine/memory';
import {
  type Block,
  fillByte,
  GUARD_SIZE,
  guardByte,
  hasFreed,
  type PartitionAttempt,
  type Violation,
} from './sequence';

/** A partition of this size has room for the records of any design. */
const ROOMY = 1024;
/** More bytes than any header and rounding need. */
const OVERHEAD = 32;

export function judgeTotalSize({ sequence, size }: PartitionAttempt, largest: number): Violation | undefined {
  if (sequence.allocator === 'dPartition') return undefined;
  return size < sequence.perSize * sequence.n || size > largest ? { kind: 'total-size' } : undefined;
}

export function judgeRefusedInit({ sequence, size }: PartitionAttempt): Violation | undefined {
  return sequence.allocator === 'eFPartition' || size >= ROOMY ? { kind: 'init-refused' } : undefined;
}

/** For the attempt's last call, which was refused `block`. */
export function judgeRefusal(attempt: PartitionAttempt, block: Block, live: readonly Block[]): Violation | undefined {
  const { sequence, calls } = attempt;
  if (sequence.allocator === 'eFPartition') {
    return live.length < sequence.n ? { kind: 'too-few-blocks', live: live.length } : undefined;
  }
  if (block.size === 0) return undefined;
  const [previous, { step } = {}] = calls.slice(-2);
  if (step?.op === 'alloc' && step.size === 'all') {
    return live.length === 0 && hasFreed(attempt) ? { kind: 'capacity-lost' } : undefined;
  }
  if (previous?.role === 'Free' && previous.block && previous.block.size >= 2 * block.size + OVERHEAD) {
    return { kind: 'hole-not-reused', other: previous.block };
  }
  const asked = calls.reduce((sum, call) => sum + (call.role === 'Alloc' ? (call.block?.size ?? 0) + OVERHEAD : 0), 0);
  return attempt.size >= ROOMY && asked <= attempt.size / 4 ? { kind: 'request-refused' } : undefined;
}

/** How a new block lies among the live ones. */
export function judgeNeighbours(
  { sequence }: PartitionAttempt,
  block: Block,
  live: readonly Block[],
): Violation | undefined {
  if (sequence.allocator === 'eFPartition' && live.length >= sequence.n) {
    return { kind: 'too-many-blocks', live: live.length };
  }
  const other = live.find(
    ({ address, size }) => address < block.address + block.size && block.address < address + size,
  );
  return other && { kind: other.address === block.address ? 'same-address' : 'overlap', other };
}

export function judgeBounds({ arena, size }: PartitionAttempt, block: Block): Violation | undefined {
  return block.address < arena || block.address + block.size > arena + size ? { kind: 'out-of-bounds' } : undefined;
}

/** `bytes` are the arena's, with the guards around it. */
export function judgeBytes(
  { sequence, arena, size }: PartitionAttempt,
  bytes: Buffer,
  live: readonly Block[],
): Violation | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const changed = (start: Address, length: number, byte: number) => {
    const from = start - arena + GUARD_SIZE;
    let index = 0;
    // This runs after every call, so it goes a word at a time while it can.
    const word = Math.imul(byte, 0x01010101);
    while (index + 4 <= length && view.getInt32(from + index, true) === word) index += 4;
    while (index < length && bytes[from + index] === byte) index++;
    return index < length ? start + index : undefined;
  };
  const guard = guardByte(sequence);
  const stray = changed(arena + size, GUARD_SIZE, guard) ?? changed(arena - GUARD_SIZE, GUARD_SIZE, guard);
  if (stray !== undefined) return { kind: 'stray-write', address: stray };
  for (const other of live) {
    const address = changed(other.address, other.size, fillByte(other));
    if (address !== undefined) return { kind: 'payload-damaged', address, other };
  }
  return undefined;
}
