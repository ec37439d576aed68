/**
 * Learns a dPartition's layout from three looks at one arena: after Init, after these blocks have been allocated, and
 * after those with upper-case names have been freed.
 *
 *   | handle | a | MIDDLE | b | SMALL | c | LARGE | d | the rest, between MIDDLE and LARGE in size |
 */
import type { Fit } from '../../model/allocator-state';
import { COURSE_EMB, type EmbShape } from '../../decode/emb-chain';
import { roundUp } from '../../kernel/core/sizes';
import type { Address } from '../../machine/memory';
import type { DLayout } from './layouts';
import { ARENA_SIZE, FIELDS, follow, type Image, isAscending, type Prober, TERMINATORS } from './prober';

const SIZES = [17, 64, 21, 32, 17, 1024, 17];
const [MIDDLE, SMALL, LARGE] = [1, 3, 5];
/** The most that a handle and a header take together. */
const MOST_OVERHEAD = 64;

interface Block {
  readonly size: number;
  readonly address: Address;
  readonly start: Address;
  /** To the start of its neighbour; absent for the last. */
  readonly length?: number;
}

export async function probeDPartition(prober: Prober): Promise<DLayout | undefined> {
  const { arena } = prober;
  const handle = await prober.call('dPartitionInit', arena, ARENA_SIZE);
  const fresh = await prober.image();
  const isWhole = (size: number) => size <= ARENA_SIZE && size >= ARENA_SIZE - MOST_OVERHEAD;
  const firstFreeStart = FIELDS.find((at) => fresh(arena + at) > arena && fresh(arena + at) <= arena + MOST_OVERHEAD);
  if (handle === 0 || firstFreeStart === undefined) return undefined;
  const first = fresh(arena + firstFreeStart);
  const size = FIELDS.find((at) => arena + at < first && isWhole(fresh(arena + at)));
  const embSize = FIELDS.find((at) => isWhole(fresh(first + at)));

  const addresses: Address[] = [];
  for (const wanted of SIZES) addresses.push(await prober.call('dPartitionAlloc', handle, wanted));
  const full = await prober.image();
  const [lowest = 0, second = 0] = addresses;
  if (size === undefined || embSize === undefined || addresses.includes(0)) return undefined;
  // Some kernels cut from the high end of a hole. What is left of it then tells where the blocks begin.
  const isUpwards = lowest < second;
  const freshUncounted = arena + ARENA_SIZE - first - fresh(first + embSize);
  const header = isUpwards ? lowest - first : Math.min(...addresses) - first - full(first + embSize) - freshUncounted;
  if (!(header >= 0 && header <= MOST_OVERHEAD)) return undefined;
  const blocks = addresses.map((address, index): Block => {
    const above = addresses[index + (isUpwards ? 1 : -1)];
    return { size: SIZES[index] ?? 0, address, start: address - header, length: above && above - address };
  });

  const freed = [SMALL, MIDDLE, LARGE].flatMap((index) => blocks[index] ?? []);
  for (const { address } of freed) await prober.call('dPartitionFree', handle, address);
  const fields = { handle: { size, firstFreeStart }, embSize, arena };
  const learnt = shapeWithHoles(await prober.image(), fields, blocks, freed);
  const shape = learnt ?? shapeWithOneHole(full, fields, blocks, freshUncounted);
  if (!shape) return undefined;
  const measured = blocks.flatMap(({ length, ...block }) => (length === undefined ? [] : [{ ...block, length }]));
  return {
    shape,
    handle: handle - arena,
    handleUncounted: ARENA_SIZE - fresh(arena + size),
    first: first - arena,
    header,
    usedUncounted: agreed(measured.map(({ start, length }) => length - full(start + embSize))),
    align: [8, 4].find((align) => measured.every((block) => block.length === header + roundUp(block.size, align))),
    fit: learnt?.sorted && isUpwards ? fitOf(await prober.call('dPartitionAlloc', handle, 24), addresses) : undefined,
  };
}

interface Fields {
  readonly handle: EmbShape['handle'];
  readonly embSize: number;
  readonly arena: Address;
}

/** The link is the field that leads through every freed block and no live one. */
function shapeWithHoles(
  image: Image,
  { handle, embSize, arena }: Fields,
  blocks: readonly Block[],
  freed: readonly Block[],
): EmbShape | undefined {
  const uncounted = agreed(freed.map(({ start, length = NaN }) => length - image(start + embSize)));
  for (const nextStart of FIELDS) {
    const { nodes, terminator } = follow(image, image(arena + handle.firstFreeStart), nextStart);
    const isChain = blocks.every((block) => nodes.includes(block.start) === freed.includes(block));
    if (isChain && terminator !== undefined && uncounted !== undefined) {
      return { handle, emb: { size: embSize, nextStart }, uncounted, terminator, sorted: isAscending(nodes) };
    }
  }
  return undefined;
}

/** When free is too broken to show the link: the USTC course's EMB, if the one hole that is left looks like it. */
function shapeWithOneHole(
  image: Image,
  { handle, embSize, arena }: Fields,
  blocks: readonly Block[],
  uncounted: number,
): EmbShape | undefined {
  const { emb } = COURSE_EMB;
  const hole = image(arena + handle.firstFreeStart);
  const terminator = TERMINATORS.find((end) => end === image(hole + emb.nextStart));
  const isHole = blocks.every(({ start }) => start !== hole);
  if (!isHole || embSize !== emb.size || terminator === undefined || uncounted < 0) return undefined;
  return { handle, emb, uncounted, terminator, sorted: false };
}

function fitOf(chosen: Address, addresses: readonly Address[]): Fit | undefined {
  if (chosen > Math.max(...addresses)) return 'next';
  const fits: Partial<Record<number, Fit>> = { [MIDDLE]: 'first', [SMALL]: 'best', [LARGE]: 'worst' };
  return fits[addresses.indexOf(chosen)];
}

/** The overhead that all of these measurements give. */
function agreed([first = NaN, ...others]: readonly number[]): number | undefined {
  return first >= 0 && first <= MOST_OVERHEAD && others.every((other) => other === first) ? first : undefined;
}
