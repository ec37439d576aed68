/** A bitmap as a grid of pages. Rows in which nothing begins or ends are folded away. */
import { byteSize, hex } from '../../base/format';
import { t } from '../../base/messages';
import { firstWhere } from '../../base/search';
import type { Block } from '../../model/allocator-state';
import type { PageRun, PoolState } from '../../model/paging-state';
import { PAGE_SIZE } from '../../machine/memory';
import { Canvas, grow, outline } from '../canvas/canvas';
import { chips, highlightKeys, legend, moreNote, type Key } from '../canvas/parts';
import { clamp, round, type Box, type Picture, type Span } from '../canvas/picture';
import { textWidth } from '../canvas/text';
import { fitName } from '../map/allocator';
import { blockTitle } from '../map/details';
import { allocatedWhere, rangeText, type Scene } from '../scene';
import { planGrid, poolMarks, type Grid } from './pool-grid';

const CELL_HEIGHT = 20;
const MOST_NAMES = 12;

interface Sheet extends Grid {
  readonly canvas: Canvas;
  readonly pool: PoolState;
  readonly left: number;
  readonly cellWidth: number;
  /** The blocks whose names are written in the grid. */
  readonly named: Set<Block>;
}

export function drawPool(scene: Scene, pool: PoolState, width: number, span?: Span): Picture {
  const { id, start, pages, fit, statistics } = pool;
  const kind = pool.virtual ? t('pool of virtual pages') : t('pool of frames');
  const canvas = new Canvas(id, [id, kind, fit && fitName(fit)].filter(Boolean).join(' · '), width);
  const whole = { start, end: start + Math.max(1, pages) * PAGE_SIZE };
  const used = pages - statistics.free / PAGE_SIZE;
  const counts = t('pages {0}, in use {1}, bitmap at {2}', pages, used, hex(pool.bitmap));
  canvas.remark(rangeText(start, whole.end), counts);
  canvas.y += 6;

  const left = canvas.left + textWidth(hex(whole.end - 1), 'code') + 8;
  const columns = clamp(2 ** Math.floor(Math.log2((canvas.right - left) / 15)), 8, 64);
  const marks = poolMarks(scene, pool);
  const grid = planGrid(pool, span ?? whole, columns, marks);
  const sheet = { ...grid, canvas, pool, left, cellWidth: (canvas.right - left) / columns, named: new Set<Block>() };
  let next = grid.pages.start;
  for (const row of [...grid.rows, { start: grid.pages.end, end: grid.pages.end }]) {
    if (row.start > next) drawFold(sheet, { start: next, end: row.start });
    if (row.start === row.end) break;
    const boxOf = drawRow(sheet, row);
    for (const mark of marks.filter((each) => each.start < row.end && row.start < each.end)) {
      const box = boxOf(mark);
      canvas.rect(mark.kind === 'focus' ? grow(box, 2) : box, `mark-${mark.kind}`, 2);
    }
    next = row.end;
  }
  canvas.y += 4;
  listUnnamed(sheet);
  legend(canvas, [
    ...keysOf(grid),
    ...highlightKeys({
      changed: marks.some((mark) => mark.kind === 'changed'),
      focus: marks.some((mark) => mark.kind === 'focus'),
    }),
  ]);
  const busy = inUse(pool, whole);
  return canvas.finish({ whole, used: busy, shown: span ?? busy, least: Math.min(pages, columns) * PAGE_SIZE });
}

/** Draws one row, and returns a function that gives the box of any of its pages. */
function drawRow(sheet: Sheet, row: Span): (pages: Span) => Box {
  const { canvas, pool, perCell } = sheet;
  const { y } = canvas;
  const x = (page: number) => sheet.left + ((clamp(page, row.start, row.end) - row.start) / perCell) * sheet.cellWidth;
  const boxOf = ({ start, end }: Span) => ({ x: x(start), y, width: x(end) - x(start), height: CELL_HEIGHT });
  canvas.text(hex(addressOf(pool, row.start)), [canvas.left, y + CELL_HEIGHT / 2], { font: 'code', tone: 'dim' });
  canvas.rect(boxOf(row), 'cell');
  let [lines, shares] = ['', ''];
  for (let start = row.start; start < row.end; start += perCell) {
    const cell = { start, end: Math.min(start + perCell, row.end) };
    lines += `M${round(x(start))} ${y}v${CELL_HEIGHT}`;
    if (perCell === 1) continue;
    const used = usedIn(pool, cell);
    const height = Math.ceil((CELL_HEIGHT * used) / (cell.end - cell.start));
    if (used > 0) shares += outline({ ...boxOf(cell), y: y + CELL_HEIGHT - height, height });
    const details = () => [t('Pages in use: {0} of {1}', used, cell.end - cell.start), extentOf(pool, cell)];
    canvas.spot({ box: boxOf(cell), kind: 'crowd', span: bytesOf(pool, cell), details });
  }
  canvas.path(shares, 'dense');
  canvas.path(lines, 'grid');
  if (perCell === 1) drawPages(sheet, row, boxOf);
  const valueAt = (at: number) => addressOf(pool, row.start + ((at - sheet.left) / sheet.cellWidth) * perCell);
  canvas.track({ box: boxOf(row), valueAt });
  canvas.y += CELL_HEIGHT + 4;
  return boxOf;
}

function drawPages(sheet: Sheet, row: Span, boxOf: (pages: Span) => Box): void {
  const { canvas, pool } = sheet;
  for (let page = row.start; page < row.end;) {
    const { pages, used, block } = extentAt(pool, page);
    const box = boxOf({ start: page, end: pages.end });
    if (used) {
      let ticks = '';
      for (let x = box.x + sheet.cellWidth; x < box.x + box.width - 1; x += sheet.cellWidth) {
        ticks += `M${round(x)} ${box.y}v3m0 ${CELL_HEIGHT - 6}v3`;
      }
      canvas.rect(box, 'payload', 2);
      canvas.path(ticks, 'edge');
      const name = block?.site.name;
      if (name && canvas.centred([name], box, { font: 'strong' })) sheet.named.add(block);
    }
    addSpot(sheet, box, pages, used, block);
    page = pages.end;
  }
}

function drawFold(sheet: Sheet, pages: Span): void {
  const { canvas, pool, left } = sheet;
  const box = { x: left, y: canvas.y - 2, width: canvas.right - left, height: 16 };
  const { used, block } = extentAt(pool, pages.start);
  const count = pages.end - pages.start;
  const text = used ? t('{0} more {0|page|pages} in use', count) : t('{0} more free {0|page|pages}', count);
  for (const dot of [-4, 0, 4]) canvas.circle([left + 4, box.y + 8 + dot], 1, 'solid-dim');
  canvas.text(text, [left + 12, box.y + 8], { font: 'small', tone: 'dim' });
  addSpot(sheet, box, pages, used, block);
  canvas.y += 16;
}

function addSpot({ canvas, pool }: Sheet, box: Box, pages: Span, used: boolean, block?: Block): void {
  const span = bytesOf(pool, pages);
  const details = () => [
    block ? blockTitle(block) : used ? t('Pages in use') : t('Free pages'),
    extentOf(pool, pages),
    t('Bits {0} to {1} of the bitmap', pages.start, pages.end - 1),
    ...(block ? [allocatedWhere(block.site)] : []),
  ];
  const node = { kind: 'node', allocator: pool.id, address: span.start } as const;
  canvas.spot({ box, kind: block ? 'block' : used ? 'used' : 'hole', span, details, node, site: block?.site });
}

/** Names that are wider than their pages are listed under the grid. */
function listUnnamed({ canvas, pool, named, pages, perCell }: Sheet): void {
  if (perCell > 1) return;
  const { start, end } = bytesOf(pool, pages);
  const blocks = pool.blocks.filter((block) => block.site.name && block.end > start && block.start < end);
  const rest = blocks.filter((block) => !named.has(block));
  const items = rest.slice(0, MOST_NAMES).map((block) => ({
    text: `${hex(block.start)} ${block.site.name ?? ''}`,
    paint: 'payload' as const,
  }));
  chips(canvas, items);
  moreNote(canvas, rest.length - items.length);
  if (items.length > 0) canvas.y += 8;
}

function keysOf({ perCell }: Grid): Key[] {
  if (perCell > 1)
    return [{ swatch: 'dense', label: t('{0} {0|page|pages} per cell: the height shows how much is in use', perCell) }];
  return [
    { swatch: 'payload', label: t('in use (bit 1)') },
    { swatch: 'cell', label: t('free (bit 0)') },
  ];
}

/** The pages around `page` that are one block, or else one run of the bitmap between blocks. */
function extentAt(pool: PoolState, page: number): { pages: Span; used: boolean; block?: Block } {
  const { first = page, count = 1, used = false }: Partial<PageRun> = pool.runs[runAt(pool, page)] ?? {};
  const pageOf = (address: number) => Math.ceil((address - pool.start) / PAGE_SIZE);
  const at = firstWhere(pool.blocks, ({ end }) => pageOf(end) > page);
  const [before, block] = [pool.blocks[at - 1], pool.blocks[at]];
  if (!used) return { pages: { start: first, end: first + count }, used };
  if (block && pageOf(block.start) <= page) {
    return { pages: { start: pageOf(block.start), end: Math.min(first + count, pageOf(block.end)) }, used, block };
  }
  const start = Math.max(first, before ? pageOf(before.end) : 0);
  return { pages: { start, end: Math.min(first + count, block ? pageOf(block.start) : Infinity) }, used };
}

function usedIn(pool: PoolState, { start, end }: Span): number {
  let used = 0;
  for (let at = runAt(pool, start), run = pool.runs[at]; run && run.first < end; run = pool.runs[++at]) {
    if (run.used) used += Math.min(end, run.first + run.count) - Math.max(start, run.first);
  }
  return used;
}

function runAt({ runs }: PoolState, page: number): number {
  return firstWhere(runs, ({ first }) => first > page) - 1;
}

function inUse(pool: PoolState, whole: Span): Span {
  const last = pool.runs.findLast((run) => run.used);
  return last ? bytesOf(pool, { start: 0, end: Math.min(pool.pages, 2 * (last.first + last.count) + 128) }) : whole;
}

function extentOf(pool: PoolState, pages: Span): string {
  const { start, end } = bytesOf(pool, pages);
  return `${rangeText(start, end)} (${byteSize(end - start)})`;
}

function bytesOf(pool: PoolState, { start, end }: Span): Span {
  return { start: addressOf(pool, start), end: addressOf(pool, end) };
}

function addressOf(pool: PoolState, page: number): number {
  return pool.start + page * PAGE_SIZE;
}
