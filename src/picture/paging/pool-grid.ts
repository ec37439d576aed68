import type { PoolChanges } from '../../model/changes';
import type { PoolState } from '../../model/paging-state';
import { PAGE_SIZE } from '../../machine/memory';
import { clamp, type Span } from '../canvas/picture';
import { blockMarks } from '../map/subject';
import type { Scene } from '../scene';

/** Which rows of a pool are drawn. All spans here count pages. */
export interface Grid {
  readonly pages: Span;
  readonly perCell: number;
  readonly rows: readonly Span[];
}

export interface PageMark extends Span {
  readonly kind: 'changed' | 'focus';
}

const MOST_ROWS = 12;
/** A pool of at most this many rows is shown whole. */
const UNFOLDED_ROWS = 4;
const MOST_CHANGES = 32;

/** The finest grid that has few enough rows, after leaving out the rows in which all pages are alike. */
export function planGrid(pool: PoolState, bytes: Span, columns: number, marks: readonly PageMark[]): Grid {
  const first = clamp(Math.floor((bytes.start - pool.start) / PAGE_SIZE / columns) * columns, 0, pool.pages);
  const pages = { start: first, end: clamp(Math.ceil((bytes.end - pool.start) / PAGE_SIZE), first, pool.pages) };
  const edges = [
    pages.start,
    ...marks.map(({ start }) => start),
    ...pool.runs.flatMap((run) => (run.used ? [run.first, run.first + run.count - 1] : [])),
    ...pool.blocks.map((block) => (block.start - pool.start) / PAGE_SIZE),
  ].filter((page) => pages.start <= page && page < pages.end);
  for (let perCell = 1; ; perCell *= 2) {
    const perRow = perCell * columns;
    const count = Math.ceil((pages.end - first) / perRow);
    const shown = new Set(count <= UNFOLDED_ROWS ? Array(count).keys() : []);
    for (const page of edges) if (shown.add(Math.floor((page - first) / perRow)).size > MOST_ROWS) break;
    if (shown.size > MOST_ROWS) continue;
    const starts = [...shown].sort((a, b) => a - b).map((row) => first + row * perRow);
    return { pages, perCell, rows: starts.map((start) => ({ start, end: Math.min(start + perRow, pages.end) })) };
  }
}

export function poolMarks({ snapshot: { focus }, changes }: Scene, pool: PoolState): PageMark[] {
  const pageOf = (address: number) => Math.floor((address - pool.start) / PAGE_SIZE);
  const marks: PageMark[] = [];
  const changed = changes.pools.get(pool.id);
  if (changed) {
    const blocks = blockMarks(changed.blocks).map(({ start, end }) => ({ start: pageOf(start), end: pageOf(end) }));
    const runs = changed.runs.touched.size <= MOST_CHANGES ? flippedPages(changed.runs) : [];
    marks.push(...(blocks.length > 0 ? blocks : runs).map((span) => ({ ...span, kind: 'changed' as const })));
  }
  if (focus?.kind === 'node' && focus.allocator === pool.id) {
    marks.push({ kind: 'focus', start: pageOf(focus.address), end: pageOf(focus.address) + 1 });
  }
  return marks;
}

/** The pages whose bit is not what it was: where an old run and a new one of the other kind overlap. */
function flippedPages({ touched, removed }: PoolChanges['runs']): Span[] {
  const old = [...removed, ...[...touched.values()].flatMap(({ before }) => before ?? [])];
  return [...touched.values()].flatMap(({ after }) =>
    old
      .filter(({ used }) => used !== after.used)
      .map(({ first, count }) => ({
        start: Math.max(first, after.first),
        end: Math.min(first + count, after.first + after.count),
      }))
      .filter(({ start, end }) => start < end),
  );
}
