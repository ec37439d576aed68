/** The Walk functions on a full partition, whose chain is empty. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { functionFor, memoryFunctions } from '../../student-code/functions';
import { describeFailure } from '../../student-code/outcome';
import { signatureTrouble } from '../../student-code/signature';
import { NULL_BYTES, type WholeMachine } from '../../student-code/whole-machine';
import { describeSite } from '../../student-code/code-file';
import { crashOf } from '../core/attempt';
import { blockName } from '../core/lab-text';
import { placeOf } from '../core/places';
import type { Problem } from './problem';

export type PartitionKind = 'dPartition' | 'eFPartition';

const ARENA_SIZE = 256;
const FIXED = { perSize: 16, n: 2 };
const MOST_BLOCKS = 32;
const PATIENCE_MS = 2000;

/** A failure while the partition is being filled is left to the check of the partitions. */
export async function judgeWalk(machine: WholeMachine, kind: PartitionKind): Promise<Problem[]> {
  const { file, room } = machine;
  const callable = memoryFunctions(file).filter((each) => !signatureTrouble(file, each));
  const [init, alloc, walk] = ['Init', 'Alloc', 'WalkByAddr'].map((role) => functionFor(callable, kind + role));
  if (!init || !alloc || !walk) return [];
  const call = async (address: number, ...args: number[]) => {
    const outcome = await machine.call(address, args, { patienceMs: PATIENCE_MS / 4, roughly: true });
    return outcome.kind === 'returned' ? outcome.value : undefined;
  };
  const isDynamic = kind === 'dPartition';
  const name = isDynamic ? 'dp' : 'efp';
  const shape = isDynamic ? [ARENA_SIZE] : [FIXED.perSize, FIXED.n];
  const newPartition = async () => {
    await machine.restore();
    await machine.write(room.start, Buffer.alloc(2 * ARENA_SIZE));
    return call(init.symbol.address, room.start, ...shape);
  };
  const handle = await newPartition();
  if (!handle) return [];
  const calls: [string, string][] = [
    [`let ${name} = ${kind}Init(${[hex(room.start), ...shape].join(', ')})`, hex(handle)],
  ];

  // The largest request that is served leaves no hole behind.
  for (let size = isDynamic ? ARENA_SIZE : 1; size > 0 && calls.length <= MOST_BLOCKS;) {
    const block = await call(alloc.symbol.address, handle, size);
    if (block === undefined) return [];
    const args = isDynamic ? `${name}, ${size}` : name;
    if (block === 0) size -= 4;
    else calls.push([`let ${blockName({ ordinal: calls.length - 1 })} = ${kind}Alloc(${args})`, hex(block)]);
    if (block !== 0 && isDynamic) size = Math.min(size, 16);
  }
  if (calls.length > MOST_BLOCKS) return [];

  const text = `${kind}WalkByAddr(${name})`;
  calls.push([text, '']);
  const outcome = await machine.callWatchingReads(walk.symbol.address, [handle], NULL_BYTES, {
    patienceMs: PATIENCE_MS,
  });
  if (outcome.kind === 'returned') return [];
  const place = { calls, lab: calls.map(([statement]) => statement), ...placeOf(outcome.site, true) };
  const isFull = t('The partition is full, so its chain is empty.');
  if (outcome.kind !== 'watch')
    return [{ kind: crashOf(outcome).kind, message: `${describeFailure(text, outcome)} ${isFull}`, ...place }];
  const message = `${t('{0} reads through a NULL pointer at {1}.', text, describeSite(outcome.site))} ${isFull}`;
  return [{ kind: 'null-read', message, ...place }];
}
