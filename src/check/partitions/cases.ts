/** The sequences to try. Those without a free come first, and short ones before long ones. */
import type { Random } from '../../base/random';
import { orders } from '../core/steps';
import type { PartitionKind, Sequence, Step } from './sequence';

export const SMALL_ARENA = 256;
export const ARENAS = [SMALL_ARENA, 510, 1024];
/** The usual byte is odd, so it can be mistaken for the flag of a used block. */
const GUARDS = [undefined, 0xfe, undefined, 0];
const RANDOM_STEPS = 28;

export const alloc = (id: number, size: number | 'all' = 0): Step => ({ op: 'alloc', id, size });
export const free = (id: number): Step => ({ op: 'free', id });
export const dynamic = (size: number, steps: Step[]): Sequence => ({ allocator: 'dPartition', size, steps });
export const fixed = (perSize: number, n: number, steps: Step[]): Sequence => ({
  allocator: 'eFPartition',
  perSize,
  n,
  steps,
});

const ALL = alloc(-2, 'all');
const upTo = (count: number, first = 0) => Array.from({ length: count }, (_, index) => first + index);
const allocs = (sizes: number[], firstId = 0) => sizes.map((size, index) => alloc(firstId + index, size));
const repeat = (count: number, size = 0) => upTo(count).map(() => size);

export function boundaryCases(allocator: PartitionKind): Sequence[] {
  return allocator === 'dPartition' ? dynamicBoundaries() : fixedBoundaries();
}

/** Simple sequences with plenty of free space, from which a layout is learnt. The first has no free. */
export function studyCases(allocator: PartitionKind): Sequence[] {
  if (allocator === 'eFPartition') {
    return [fixed(24, 6, allocs(repeat(5))), fixed(24, 5, [...allocs(repeat(4)), ...[2, 0, 3].map(free), ...drain(4)])];
  }
  const blocks = allocs([64, 24, 17, 32, 21, 96, 16]);
  return [dynamic(1024, blocks), dynamic(1024, [...blocks, ...[3, 1, 5, 0, 4, 2, 6].map(free), ALL])];
}

function dynamicBoundaries(): Sequence[] {
  const small = (...steps: Step[]) => dynamic(SMALL_ARENA, steps);
  // Every word near an edge, and some sizes between.
  const shortfalls = [...upTo(13).map((words) => 4 * words), 1, 7, 9, 11, 13, 15, 17, 19, 23, -1, -8];
  // More blocks than fit, so that no hole is left at the end.
  const crowd = allocs([40, 40, 40, 40, 24, 24, 16, 8, 8, 4, 4, 1]);
  const rest = (ids: number[]) => upTo(crowd.length).filter((id) => !ids.includes(id));
  return [
    dynamic(1024, allocs([16, 16, 1, 32])),
    ...shortfalls.map((less) => small(alloc(0, SMALL_ARENA - less), alloc(1, 1), free(0), free(1), ALL)),
    ...[1, 2, 3, 4, 5, 8, 13].map((size) => small(...allocs(repeat(3, size)), free(1), free(0), free(2), ALL)),
    small(alloc(0, 16), free(0), ALL, alloc(1, 1), free(-2), free(1), alloc(2, 16), free(2), alloc(3, 'all')),
    { ...small(alloc(0, 16), alloc(1, 16), alloc(2, SMALL_ARENA), free(0), alloc(3, SMALL_ARENA)), isStale: true },
    ...orders(upTo(3)).map((order) => small(...allocs([16, 32, 48]), ...order.map(free), ALL)),
    // A hole between live blocks, or before them, and a request of about its size.
    ...[...shortfalls, -4, -12, -16].map((less, index) =>
      small(
        ...allocs([index % 4 === 3 ? 2 * SMALL_ARENA : 8, 64, 16]),
        ...[free(1), alloc(3, 64 - less), alloc(4, 8)],
        ...[free(2), free(3), free(0), free(4), ALL],
      ),
    ),
    ...[[0], [3, 1], [1, 3, 2], [11, 10, 9, 8, 7, 6, 5, 4]].map((ids) =>
      small(...crowd, ...ids.map(free), alloc(20, 4), ...rest(ids).map(free), free(20), ALL),
    ),
    // Several holes at once, freed in each order, and a request that must pass over the first.
    ...orders([0, 2, 4]).map((order) =>
      dynamic(1024, [
        ...allocs([16, 8, 48, 8, 32, 8]),
        ...order.map(free),
        ...allocs([48, 24], 6),
        ...[3, 6, 1, 5, 7].map(free),
        ALL,
      ]),
    ),
  ];
}

function fixedBoundaries(): Sequence[] {
  const shapes = [[8, 1], [4, 2], [32, 2], [5, 3], [31, 4], [33, 2], [6, 2], [16, 3], [100, 5], [4, 20]] as const; // prettier-ignore
  return [
    ...shapes.map(([perSize, n]) => fixed(perSize, n, drain(n))),
    fixed(32, 1, [...drain(1), free(100), ...drain(1, 200)]),
    ...upTo(3).map((id) => fixed(32, 3, [...allocs(repeat(3)), free(id), ...drain(1)])),
    ...upTo(2).map((id) => fixed(32, 4, [...allocs(repeat(2)), free(id), ...drain(3)])),
    ...orders(upTo(3)).map((order) => fixed(31, 3, [...allocs(repeat(3)), ...order.map(free), ...drain(3)])),
  ];
}

/** Asks for two blocks too many, since some allocators refuse only the first of those. */
function drain(left: number, firstId = 100): Step[] {
  return allocs(repeat(left + 2), firstId);
}

export function randomCase(allocator: PartitionKind, random: Random, index: number): Sequence {
  if (allocator === 'eFPartition') {
    const n = 1 + random.below(8);
    return fixed(4 + random.below(70), n, [...wander(random, () => 0), ...drain(n)]);
  }
  const size = ARENAS[index % ARENAS.length] ?? SMALL_ARENA;
  const sizes: number[] = [];
  const nextSize = () => {
    // A size close to an earlier one often just fits, or just misses, the hole that it left.
    const earlier = random.below(3) === 0 ? sizes[random.below(sizes.length)] : undefined;
    const wanted = earlier ? earlier + 8 - random.below(33) : random.below(size >> (1 + random.below(4)));
    sizes.push(Math.max(1, random.below(2) ? wanted : wanted & ~3));
    return sizes.at(-1) ?? 1;
  };
  return { ...dynamic(size, [...wander(random, nextSize), ALL]), guard: GUARDS[index % GUARDS.length] };
}

/** Allocates and frees at random, then frees what is left. */
function wander(random: Random, nextSize: () => number): Step[] {
  const steps: Step[] = [];
  const live: number[] = [];
  for (let id = 0; id < RANDOM_STEPS || live.length > 0; id++) {
    if (id < RANDOM_STEPS && (live.length < 2 || random.below(10) < 6)) {
      steps.push(alloc(id, nextSize()));
      live.push(id);
    } else {
      steps.push(...live.splice(random.below(live.length), 1).map(free));
    }
  }
  return steps;
}
