import { hex } from '../base/format';
import { PAGE_SIZE, type Address } from '../machine/memory';
import { writerFor } from '../translation/textbook-scheme';
import type { AllocatorState, Site } from './allocator-state';
import type { PagerState, PagingCounts, PoolState } from './paging-state';
import type { Snapshot } from './snapshot';

/** `[start, end)`, and how many of its bytes are occupied: fewer than all where near ranges were merged. */
export type UsedRange = readonly [start: Address, end: Address, occupied: number, name?: string];

/** One allocator, pool or pager just after a call. */
export interface LaneSample {
  readonly id: string;
  readonly name: string;
  readonly start: Address;
  readonly size: number;
  /** By address; where there are many, near ones are merged. */
  readonly used: readonly UsedRange[];
  readonly free: number;
  readonly largest: number;
  /** Set for the pager's lane, whose addresses are frame indexes and whose names are pages. */
  readonly paging?: PagingCounts;
  /** The first frames' own numbers, where a problem has them. */
  readonly frameNames?: readonly string[];
}

export interface TimelineSample {
  /** The kernel call, counted from 1. */
  readonly call: number;
  /** Such as `malloc(0x10) = 0x105af0`. */
  readonly label: string;
  readonly lanes: readonly LaneSample[];
}

export interface Timeline {
  /** How many kernel calls the history holds. A long one is sampled evenly. */
  readonly calls: number;
  readonly samples: readonly TimelineSample[];
}

const MOST_RANGES = 128;
/** A lab that makes more allocators than this gets a lane for the first ones. */
const MOST_LANES = 16;

interface Extent {
  readonly start: Address;
  readonly end: Address;
  readonly site?: Pick<Site, 'name'>;
}

/** What the timeline keeps of a snapshot: a lane for the frames, and for each pool and allocator. */
export function sampleLanes({ pager, mmu, pools, allocators }: Snapshot): LaneSample[] {
  const frameNames = mmu && pager?.numbers?.slice(0, MOST_RANGES).map(writerFor(mmu.scheme));
  const frames = pager?.policy ? [{ ...pagerLane(pager, pager.policy), ...(frameNames && { frameNames }) }] : [];
  const known = allocators.filter(({ areHolesUnknown }) => !areHolesUnknown);
  return [...frames, ...pools.map(poolLane), ...known.slice(0, MOST_LANES).map(allocatorLane)];
}

function pagerLane({ capacity, frames, counts }: PagerState, name: string): LaneSample {
  const write = pageWriter(frames.map(({ page }) => page));
  const used = condense(
    frames.map((frame) => ({
      start: frame.index,
      end: frame.index + 1,
      site: { name: frame.name ?? write(frame.page) },
    })),
  );
  const free = capacity - frames.length;
  return { id: 'frames', name, start: 0, size: capacity, used, free, largest: free, paging: counts };
}

/** A reference string's pages are small and read in decimal; those that come from addresses, in hex. */
export function pageWriter(pages: readonly number[]): (page: number) => string {
  return pages.some((page) => page >= 1000) ? hex : String;
}

function allocatorLane({ id, kind, site, start, size, blocks, statistics }: AllocatorState): LaneSample {
  const { free, largest } = statistics;
  // Boot's records never move, and would make a lab's first few blocks look tiny.
  const first = blocks.findIndex((block) => block.site.source !== 'boot');
  return {
    id,
    name: site.name ?? kind,
    start,
    size,
    used: condense(first < 0 ? [] : blocks.slice(first)),
    free,
    largest,
  };
}

function poolLane({ id, start, pages, runs, blocks, statistics }: PoolState): LaneSample {
  const { free, largest } = statistics;
  const used = runs
    .filter((run) => run.used)
    .map(({ first, count }) => ({ start: start + first * PAGE_SIZE, end: start + (first + count) * PAGE_SIZE }));
  const allNamed = blocks.reduce((bytes, block) => bytes + block.end - block.start, free) === pages * PAGE_SIZE;
  return { id, name: id, start, size: pages * PAGE_SIZE, used: condense(allNamed ? blocks : used), free, largest };
}

/** A short list stays as it is. In a long list, extents that begin in the same slice of the span are merged. */
function condense(extents: readonly Extent[]): UsedRange[] {
  if (extents.length <= MOST_RANGES)
    return extents.map(({ start, end, site }) => [start, end, end - start, site?.name ?? '']);
  const span = (extents.at(-1)?.end ?? 0) - (extents[0]?.start ?? 0);
  const slice = span / MOST_RANGES;
  const ranges: UsedRange[] = [];
  let open: [Address, Address, number] | undefined;
  for (const { start, end } of extents) {
    if (open && start - open[0] < slice) {
      open[1] = end;
      open[2] += end - start;
    } else ranges.push((open = [start, end, end - start]));
  }
  return ranges;
}
