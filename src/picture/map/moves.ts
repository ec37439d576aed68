/** A compaction: the blocks before and after it, with a band from each moved block to its new place. */
import { t } from '../../base/messages';
import type { Block } from '../../model/allocator-state';
import { polyline, type Canvas } from '../canvas/canvas';
import { arrow, chips, moreNote } from '../canvas/parts';
import type { Box } from '../canvas/picture';
import { blockTitle } from './details';
import type { Subject } from './subject';

const BAR_HEIGHT = 24;
const BAND_HEIGHT = 38;
/** The most unmoved blocks that are drawn on each side of the moved ones. */
const MOST_UNMOVED = 32;
const MOST_LISTED = 12;

export function drawMoves(canvas: Canvas, subject: Subject): void {
  const { allocator, index, address, size } = subject;
  const { moves = [] } = allocator;
  const first = allocator.blocks.findIndex(({ start }) => start === moves[0]?.to);
  if (first < 0) return;
  const blocks = allocator.blocks.slice(Math.max(0, first - MOST_UNMOVED), first + moves.length + MOST_UNMOVED);
  const origins = new Map(moves.map(({ from, to }) => [to, from]));
  const originOf = ({ start }: Block) => origins.get(start) ?? start;
  const start = blocks[0]?.start ?? 0;
  const reach = Math.max(...blocks.map((block) => originOf(block) + block.end - block.start));
  // A large hole at the end would leave no room for the blocks.
  const end =
    blocks.at(-1) === allocator.blocks.at(-1) ? Math.min(index.whole.end, reach + (reach - start) / 2) : reach;
  const scale = canvas.room / (end - start);

  const bytes = moves.reduce((sum, move) => sum + move.size, 0);
  canvas.y += 10;
  canvas.paragraph(t('Compaction moved {0} {0|block|blocks}', moves.length), { font: 'strong' });
  canvas.remark(t('before (above) and after (below)'), t('size moved: {0}', size(bytes)));
  const upper = canvas.y + 2;
  const lower = upper + BAR_HEIGHT + BAND_HEIGHT;
  const boxAt = (at: number, block: Block, y: number): Box => ({
    x: canvas.left + (at - start) * scale,
    y,
    width: (block.end - block.start) * scale,
    height: BAR_HEIGHT,
  });
  for (const y of [upper, lower]) canvas.rect({ x: canvas.left, y, width: canvas.room, height: BAR_HEIGHT }, 'hole');
  for (const block of blocks) {
    const from = originOf(block);
    const [old, now] = [boxAt(from, block, upper), boxAt(block.start, block, lower)];
    const moved = from !== block.start;
    if (moved) drawBand(canvas, old, now);
    const where = () => (moved ? t('Moved from {0} to {1}', address(from), address(block.start)) : t('Not moved'));
    for (const box of [old, now]) {
      canvas.rect(box, moved ? 'payload' : 'system');
      canvas.name(block.site.name ?? '', box);
      canvas.spot({ box, kind: 'move', site: block.site, details: () => [blockTitle(block), where()] });
    }
  }
  canvas.y = lower + BAR_HEIGHT + 6;

  const listed = blocks.filter((block) => origins.has(block.start)).slice(0, MOST_LISTED);
  const textOf = (block: Block) =>
    `${block.site.name ?? ''} ${address(originOf(block))} → ${address(block.start)}`.trim();
  chips(
    canvas,
    listed.map((block) => ({ text: textOf(block), paint: 'card' })),
  );
  moreNote(canvas, moves.length - listed.length);
}

function drawBand(canvas: Canvas, old: Box, now: Box): void {
  const top = old.y + old.height;
  const corners = [
    [old.x, top],
    [old.x + old.width, top],
    [now.x + now.width, now.y],
    [now.x, now.y],
  ] as const;
  canvas.path(`${polyline(corners)}z`, 'sparse');
  if (old.width < 8) return;
  const shaft = [
    [old.x + old.width / 2, top + 2],
    [now.x + now.width / 2, now.y - 2],
  ] as const;
  arrow(canvas, shaft, 'changed');
}
