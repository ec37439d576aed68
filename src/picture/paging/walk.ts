/** An address split into its fields, with arrows from CR3 through its PDE and PTE to the frame. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { decodeEntry, joinAddress, mappedRuns, translate, type Translation } from '../../decode/page-entry';
import type { PageTables } from '../../model/paging-state';
import { PAGE_SIZE } from '../../machine/memory';
import { Canvas, grow, type Point } from '../canvas/canvas';
import { arrow, centre, cross, highlight, highlightKeys, legend } from '../canvas/parts';
import type { Box, Picture } from '../canvas/picture';
import type { Scene } from '../scene';
import { stagesOf, type Card, type Stage } from './walk-stages';

const ROW = 20;
const HEAD = 38;
const CR3 = { width: 84, height: 38 };
/** From this width the tables stand side by side; below it, one under another. */
const WIDE = 640;

export function drawPageWalk(scene: Scene, tables: PageTables, address: number, width: number): Picture {
  const walk = translate(tables, address);
  const result = walk.physical === undefined ? t('page fault') : hex(walk.physical, 8);
  const canvas = new Canvas('walk', t('Page walk: {0} → {1}', hex(address, 8), result), Math.min(width, 900));
  const stages = stagesOf(scene, tables, walk);
  canvas.y += 6;
  if (canvas.width >= WIDE) drawAcross(canvas, stages, tables.cr3);
  else drawDown(canvas, stages, tables.cr3);
  canvas.y += 6;
  drawVerdict(canvas, scene, walk);
  const entries = stages.flatMap(({ card }) => card?.rows ?? []);
  const [changed, focus] = [entries.some((entry) => entry?.changed), entries.some((entry) => entry?.focus)];
  legend(canvas, highlightKeys({ changed, focus }));
  return canvas.finish();
}

/** The address that the moment is about: the one being translated, or else one whose entry has just changed. */
export function addressInPlay({ snapshot: { focus }, changes }: Scene): number | undefined {
  if (focus && focus.kind !== 'node' && focus.kind !== 'frame') return focus.address;
  // The directory's entry for itself shows each changed PDE as a PTE too.
  const pages = [...changes.ptes.keys()].filter((page) => page * PAGE_SIZE < joinAddress(1023));
  const [loaded] = changes.frames.touched.values();
  const page = loaded?.after.page ?? pages.findLast((each) => each * PAGE_SIZE >= joinAddress(1)) ?? pages[0];
  return page === undefined ? undefined : page * PAGE_SIZE;
}

/** An address worth showing when none was asked for: the newest allocation's, or else the first that is mapped. */
export function someAddress({ snapshot: { pools } }: Scene, tables: PageTables): number {
  const blocks = pools.flatMap((pool) => (pool.virtual ? pool.blocks : []));
  const newest = blocks.reduce((best, block) => (block.call > (best?.call ?? -1) ? block : best), blocks[0]);
  const [entry] = tables.directory;
  return newest?.address ?? (entry && mappedRuns(entry)[0]?.virtual) ?? 0;
}

function drawAcross(canvas: Canvas, stages: readonly Stage[], cr3: number): void {
  const gap = 34;
  const left = canvas.left + CR3.width + 24;
  const pitch = (canvas.right - left + gap) / stages.length;
  const fields = stages.map((_, at) => ({
    x: left + at * pitch,
    width: at === stages.length - 1 ? pitch - gap : pitch,
  }));
  const top = canvas.y;
  canvas.text(t('virtual'), [left - 10, top + 28], { tone: 'dim', anchor: 'end' });
  drawFields(canvas, stages, fields);
  const cardTop = canvas.y + 30;
  let from = drawCr3(canvas, { ...CR3, x: canvas.left, y: cardTop + HEAD - CR3.height / 2 }, cr3);
  stages.forEach(({ card, tone }, at) => {
    if (!card) return;
    const [x, width] = [left + at * pitch, pitch - gap];
    const middle = x + Math.min(width, (fields[at]?.width ?? 0) - 20) / 2 + 10;
    arrow(
      canvas,
      [
        [middle, cardTop - 28],
        [middle, cardTop - 1],
      ],
      tone,
      { dashed: true },
    );
    const bend = (from[0] + x) / 2 - 3;
    const y = cardTop + HEAD;
    arrow(canvas, from[1] === y ? [from, [x - 1, y]] : [from, [bend, from[1]], [bend, y], [x - 1, y]], 'link');
    const drawn = drawCard(canvas, card, tone, { x, y: cardTop, width, height: 0 });
    from = drawn.exit;
    canvas.y = Math.max(canvas.y, drawn.bottom);
  });
}

function drawDown(canvas: Canvas, stages: readonly Stage[], cr3: number): void {
  let x = canvas.left;
  const fields = stages.map(({ field }) => {
    const width = (canvas.room * field.bits) / 32;
    return { x: (x += width) - width, width };
  });
  drawFields(canvas, stages, fields);
  const width = Math.min(canvas.room - 26, 300);
  const left = (canvas.width - width - 26) / 2;
  let from = drawCr3(canvas, { ...CR3, x: left + width - CR3.width, y: canvas.y + 12 }, cr3);
  canvas.y += 12 + CR3.height;
  stages.forEach(({ card, tone }, at) => {
    if (!card) return;
    const top = canvas.y + 10;
    const side = left + width + (at % 2 === 0 ? 24 : 18);
    arrow(canvas, [from, [side, from[1]], [side, top + HEAD / 2], [left + width + 1, top + HEAD / 2]], 'link');
    const drawn = drawCard(canvas, card, tone, { x: left, y: top, width, height: 0 });
    from = drawn.exit;
    canvas.y = drawn.bottom;
  });
}

function drawFields(canvas: Canvas, stages: readonly Stage[], places: readonly { x: number; width: number }[]): void {
  let high = 31;
  stages.forEach(({ field: { name, bits, value, text }, tone }, at) => {
    const box = { x: 0, width: 0, ...places[at], y: canvas.y + 16, height: 24 };
    const range = `${high}–${high - bits + 1}`;
    const above = { ...box, y: canvas.y, height: 15 };
    canvas.centred([t('bits {0} ({1})', range, bits), range], above, { font: 'small', tone: 'dim' });
    canvas.rect(grow(box, -0.75), `ring-${tone}`);
    const binary = value.toString(2).padStart(bits, '0');
    if (!canvas.centred([binary], box, { font: 'large', tone }))
      canvas.centred([binary, text], box, { font: 'code', tone });
    canvas.centred([`${name} ${text}`, text], { ...box, y: box.y + 26, height: 17 }, { font: 'strong', tone });
    canvas.spot({
      box,
      kind: 'field',
      details: () => [`${name} ${text}`, `${t('bits {0} ({1})', range, bits)}: ${binary}`],
    });
    high -= bits;
  });
  canvas.y += 59;
}

function drawCr3(canvas: Canvas, box: Box, cr3: number): Point {
  canvas.rect(box, 'handle', 4);
  canvas.centred(['CR3'], { ...box, y: box.y + 3, height: 16 }, { font: 'strong' });
  canvas.centred([hex(cr3, 8)], { ...box, y: box.y + 19, height: 16 }, { font: 'code' });
  canvas.spot({ box, kind: 'cr3', details: () => [`CR3 ${hex(cr3, 8)}`, t('The physical address of the directory')] });
  return [box.x + box.width, box.y + box.height / 2];
}

/** Gives the point at which the arrow leaves the chosen entry, and the card's lower edge. */
function drawCard(canvas: Canvas, card: Card, tone: Stage['tone'], place: Box): { exit: Point; bottom: number } {
  const line = (top: number, height: number) => ({ ...place, y: place.y + top, height });
  const indexWidth = Math.min(place.width - 76, place.width * 0.42);
  canvas.rect(line(0, HEAD + card.rows.length * ROW), 'card', 4);
  canvas.centred([card.title], line(3, 16), { font: 'strong', tone });
  canvas.centred([hex(card.base, 8)], line(19, 16), { font: 'code' });
  const boxes = card.rows.map((_, at) => line(HEAD + at * ROW, ROW));
  let exit = centre(place);
  card.rows.forEach((entry, at) => {
    const box = boxes[at] as Box;
    const [x, y] = centre(box);

    canvas.line(
      [
        [box.x, box.y],
        [box.x + box.width, box.y],
      ],
      'edge',
    );
    if (!entry) return [-4, 0, 4].forEach((dot) => canvas.circle([x, y + dot], 1, 'solid-dim'));
    if (entry.chosen) {
      canvas.rect(box, card.faults ? 'wound' : 'payload');
      exit = [box.x + box.width, y];
    }
    const style = { font: 'code', tone: entry.chosen ? 'ink' : 'dim' } as const;
    canvas.centred([`[${entry.index}]`, entry.index], { ...box, width: indexWidth }, style);
    canvas.centred([entry.value], { ...box, x: box.x + indexWidth, width: box.width - indexWidth }, style);
    canvas.spot({ box, kind: entry.kind, details: () => entry.details, node: entry.node });
  });
  card.rows.forEach((entry, at) => entry && highlight(canvas, boxes[at] as Box, entry));
  if (card.faults) cross(canvas, [exit[0] + 10, exit[1]], 'damage');
  let top = HEAD + card.rows.length * ROW + 4;
  for (const note of card.notes) {
    canvas.name(note, line(top, 16), { font: 'small', tone: card.faults ? 'damage' : 'ink' });
    top += 16;
  }
  return { exit, bottom: place.y + top };
}

function drawVerdict(canvas: Canvas, { snapshot }: Scene, walk: Translation): void {
  if (walk.physical === undefined) {
    const [name, index] = walk.pte === undefined ? ['PDE', walk.directory] : ['PTE', walk.table];
    canvas.paragraph(t('{0} {1} is not present, so the walk ends in a page fault.', name, index), { tone: 'damage' });
  }
  const cached = snapshot.pager?.tlb.find(({ page }) => page === Math.floor(walk.address / PAGE_SIZE));
  if (cached?.stale) {
    const frame = hex(decodeEntry(cached.entry, 'pte').frame);
    canvas.paragraph(t('The TLB holds a stale entry for this page, so the CPU still uses frame {0}.', frame), {
      tone: 'damage',
    });
  } else if (cached) {
    canvas.paragraph(t('The TLB now holds this page, so the next access can skip the walk.'), { tone: 'dim' });
  }
  canvas.y += 4;
}
