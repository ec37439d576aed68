/**
 * Some students understand "free this address" as "free everything up to it".
 * No single failed call shows that, so it has a test of its own.
 */
import type { Address } from '../../machine/memory';
import { setBootedGlobals } from './booted-globals';
import type { PartitionTester } from './partition-tester';
import { FRESH_BYTE, GUARD_SIZE, type Role } from './sequence';

const ARENA_SIZE = 1024;
const BLOCK_SIZE = 32;
const BLOCKS = 6;
const MOST_REQUESTS = ARENA_SIZE / BLOCK_SIZE;

/** Whether a free also gives away the blocks below its address, and none above. */
export async function freesAllBelow(tester: PartitionTester): Promise<boolean> {
  return (await sweeps(tester, 3)) && (await sweeps(tester, 4));
}

async function sweeps({ machine, allocator, functions }: PartitionTester, freed: number): Promise<boolean> {
  let hasFailed = false;
  const call = async (role: Role, ...args: number[]) => {
    const outcome = hasFailed
      ? undefined
      : await machine.call(functions[allocator][role] ?? 0, args, { patienceMs: 120, roughly: true });
    hasFailed = outcome?.kind !== 'returned';
    return outcome?.kind === 'returned' ? outcome.value : 0;
  };
  const requests = async (handle: number, most: number) => {
    const addresses: Address[] = [];
    for (let address; addresses.length < most && (address = await call('Alloc', handle, BLOCK_SIZE));)
      addresses.push(address);
    return addresses;
  };
  const arena = machine.room.start + GUARD_SIZE;
  await machine.restore();
  await setBootedGlobals(machine);
  await machine.write(arena, Buffer.alloc(ARENA_SIZE, FRESH_BYTE));
  const handle = await call('Init', arena, ...(allocator === 'dPartition' ? [ARENA_SIZE] : [BLOCK_SIZE, BLOCKS]));
  const blocks = (await requests(handle, BLOCKS)).sort((a, b) => a - b);
  const isInside = (block: Address) => block >= arena && block + BLOCK_SIZE <= arena + ARENA_SIZE;
  if (!blocks.every(isInside)) return false;
  // Old links in the payloads would lead through the blocks again, whatever the free does.
  for (const block of blocks) await machine.write(block, Buffer.alloc(BLOCK_SIZE));
  await call('Free', handle, blocks[freed] ?? 0);
  const again = await requests(handle, MOST_REQUESTS);
  const isGivenAgain = (block: Address) => again.some((address) => Math.abs(address - block) < BLOCK_SIZE);
  return (
    new Set(blocks).size === BLOCKS &&
    blocks.every((block, index) => index === freed || isGivenAgain(block) === index < freed)
  );
}
