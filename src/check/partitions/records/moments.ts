/** An arena's bytes after each call of an attempt. */
import type { Address } from '../../../machine/memory';
import { ARENAS } from '../cases';
import type { PartitionTester } from '../partition-tester';
import {
  type Block,
  type Call,
  fillByte,
  FRESH_BYTE,
  GUARD_SIZE,
  type PartitionAttempt,
  type Sequence,
  STALE_DISTANCE,
} from '../sequence';

export interface Moment {
  readonly attempt: PartitionAttempt;
  /** The call that has just returned, and its index. */
  readonly call: Call;
  readonly index: number;
  readonly live: readonly Block[];
  /** Undefined outside the arena and the guard after it. */
  word(address: Address): number | undefined;
}

const IMAGE_SIZE = Math.max(...ARENAS) + GUARD_SIZE;

/** One moment for each call that returned, starting with Init. */
export async function momentsOf(tester: PartitionTester, sequence: Sequence): Promise<Moment[]> {
  const { machine } = tester;
  const images: Buffer[] = [];
  const attempt = await tester.attempt(sequence, {
    afterCall: async (index, { kind }) => {
      if (kind === 'returned') images[index] = await machine.read(machine.room.start + GUARD_SIZE, IMAGE_SIZE);
    },
  });
  let live: readonly Block[] = [];
  return attempt.calls.flatMap((call, index) => {
    const image = images[index];
    if (!image || call.role === 'TotalSize' || call.result === undefined) return [];
    if (call.role === 'Free') live = live.filter((block) => block !== call.block);
    else if (call.block?.address) live = [...live, call.block];
    const word = (address: Address) => {
      const offset = address - attempt.arena;
      return offset >= 0 && offset + 4 <= image.length ? image.readUInt32LE(offset) : undefined;
    };
    return [{ attempt, call, index, live, word }];
  });
}

/** Whether a word holds what the check put there: the filling of a new arena, or of some block's payload. */
export function isUnset({ attempt: { sequence, arena, size, calls } }: Moment, value: number): boolean {
  if (sequence.isStale && value === arena + size + STALE_DISTANCE) return true;
  const isFilling = (byte: number) =>
    byte === FRESH_BYTE || calls.some(({ block }) => block && fillByte(block) === byte);
  return [0, 8, 16, 24].every((shift) => isFilling((value >>> shift) & 0xff));
}

/** The same sequence again, with one word corrected at that moment. */
export function mended(
  tester: PartitionTester,
  moment: Moment,
  address: Address,
  value: number,
): Promise<PartitionAttempt> {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return tester.attempt(moment.attempt.sequence, {
    isAltered: true,
    afterCall: (index) => (index === moment.index ? tester.machine.write(address, bytes) : undefined),
  });
}
