/** Learns an eFPartition's layout, mostly from the chain that Init leaves. */
import type { EFLayout } from './layouts';
import { ARENA_SIZE, FIELDS, follow, isAscending, type Prober } from './prober';

const PER_SIZE = 40;
const COUNT = 5;
const LARGEST_HANDLE = 32;

export async function probeEFPartition(prober: Prober): Promise<EFLayout | undefined> {
  const { arena } = prober;
  const handle = await prober.call('eFPartitionInit', arena, PER_SIZE, COUNT);
  const fresh = await prober.image();
  const isInside = (address: number) => address > arena && address < arena + ARENA_SIZE;
  const firstFree = FIELDS.find((at) => isInside(fresh(arena + at)));
  if (handle === 0 || firstFree === undefined) return undefined;
  const head = fresh(arena + firstFree);
  const next = FIELDS.find((at) => follow(fresh, head, at).nodes.length >= COUNT - 1);
  if (next === undefined) return undefined;
  const { nodes, terminator = 0 } = follow(fresh, head, next);
  const first = Math.min(...nodes);
  const stride = Math.abs(fresh(head + next) - head);
  if (first > arena + LARGEST_HANDLE) return undefined;

  const taken = [];
  while (taken.length < 3) taken.push(await prober.call('eFPartitionAlloc', handle));
  const [one = 0, , three = 0] = taken;
  const used = await prober.image();
  // A count of the free blocks has changed by now, and a chain of all the blocks has not.
  const inHandle = FIELDS.filter((at) => arena + at < first);
  const perSize = inHandle.find((at) => used(arena + at) >= PER_SIZE && used(arena + at) <= stride);
  const others = inHandle.filter((at) => at !== perSize && at !== firstFree);
  const totalN = others.find((at) => used(arena + at) === COUNT) ?? others[0];
  if (totalN === undefined || perSize === undefined || (one !== 0 && used(arena + firstFree) === head))
    return undefined;

  for (const address of [one, three]) if (address !== 0) await prober.call('eFPartitionFree', handle, address);
  const freed = await prober.image();
  const sorted = isAscending(nodes) && isAscending(follow(freed, freed(arena + firstFree), next).nodes);
  return {
    shape: { handle: { totalN, perSize, firstFree }, eeb: { next_start: next }, terminator, sorted },
    first: first - arena,
    header: one >= head && one - head <= stride - PER_SIZE ? one - head : 0,
    uncounted: stride - used(arena + perSize),
  };
}
