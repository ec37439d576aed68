/** A segment table beside physical memory, with the way of one address through them. */
import { t } from '../../base/messages';
import { downDistance, limitCheck, physicalSum, segmentMarks, whyRefused } from '../../decode/segment-words';
import {
  segmentWriter,
  walkSegments,
  type Segment,
  type SegmentAccess,
  type SegmentTable,
  type SegmentWalk,
} from '../../translation/segments';
import { Canvas, type Point } from '../canvas/canvas';
import { arrow, cross, highlight, highlightKeys, legend, moreNote } from '../canvas/parts';
import { clamp, type Box, type Picture } from '../canvas/picture';
import { textWidth } from '../canvas/text';
import type { Scene } from '../scene';
import { drawFields } from './fields';
import { drawSegmentMemory, type ShownSegments } from './segment-memory';

const ROW = 20;
const MOST_ROWS = 8;
/** From this width on, the memory is drawn beside the table. In a narrower picture it is under the table. */
const WIDE = 600;

export function drawSegmentWalk(
  scene: Scene,
  table: SegmentTable,
  access: SegmentAccess | undefined,
  width: number,
): Picture {
  const write = segmentWriter(table, scene.hex);
  const walk = access && walkSegments(table, access);
  const result = walk?.physical === undefined ? t('segment fault') : write(walk.physical);
  const title = walk ? t('Segment {0}, offset {1} → {2}', walk.segment, write(walk.offset), result) : t('Segments');
  const canvas = new Canvas('walk', title, Math.min(width, 760));
  if (walk && table.bits?.segment && walk.segment < 2 ** table.bits.segment) {
    canvas.y += 6;
    drawFields(canvas, [
      { name: t('segment'), tone: 'blue', bits: table.bits.segment, value: walk.segment, text: String(walk.segment) },
      {
        name: t('segment offset'),
        tone: 'pink',
        bits: table.bits.offset,
        value: walk.offset,
        text: write(walk.offset),
      },
    ]);
  }
  if (walk) drawArithmetic(canvas, scene, table, walk);

  const count = Math.min(MOST_ROWS, table.segments.length);
  const first = clamp((walk?.segment ?? 0) - (count >> 1), 0, table.segments.length - count);
  const rows = new Map(table.segments.slice(first, first + count).map((segment, at) => [first + at, segment]));
  const wide = canvas.width >= WIDE;
  const top = canvas.y + 10;
  const place = { x: canvas.left, y: top, width: wide ? canvas.room * 0.46 : canvas.room - 22 };
  const chosen = drawTable(canvas, scene, { rows, walk, write }, place);
  const bottom = top + (count + 2) * ROW;
  const left = wide ? place.x + place.width + 56 : canvas.left;
  const memoryPlace = { x: left, y: wide ? top : bottom + 12, width: (wide ? canvas.right : canvas.right - 22) - left };
  const memory = drawSegmentMemory(canvas, { rows, walk, write }, memoryPlace, wide ? 'left' : 'right');
  if (chosen && memory.base) drawWay(canvas, chosen, memory.base, wide);
  canvas.y = Math.max(bottom, memory.bottom) + 6;
  moreNote(canvas, table.segments.length - count);
  const focus = scene.snapshot.focus?.kind === 'segment' && chosen !== undefined;
  legend(canvas, highlightKeys({ focus }));
  return { ...canvas.finish(), attention: focus ? chosen : undefined };
}

function drawArithmetic(canvas: Canvas, { hex }: Scene, table: SegmentTable, walk: SegmentWalk): void {
  canvas.y += 4;
  if (walk.entry?.down)
    canvas.paragraph(t('It grows down, so the distance from its base is {0}', downDistance(table, walk, hex)));
  if (walk.fault) return canvas.paragraph(t('Segment fault: {0}', whyRefused(table, walk, hex)), { tone: 'damage' });
  canvas.paragraph(t('Within the limit: {0}', limitCheck(table, walk, hex)));
  canvas.paragraph(t('Physical address {0}', physicalSum(table, walk, hex)), { font: 'strong' });
}

/** Returns the box of the chosen row. */
function drawTable(
  canvas: Canvas,
  { snapshot: { focus } }: Scene,
  { rows, walk, write }: ShownSegments,
  place: Omit<Box, 'height'>,
): Box | undefined {
  const line = (at: number): Box => ({ ...place, y: place.y + at * ROW, height: ROW });
  const segments = [...rows.values()];
  // The last two columns are left out where they would say the same of every segment.
  const columns: { head: string; text: (segment: Segment, index: number) => string }[] = [
    { head: '', text: (_, index) => `[${index}]` },
    { head: t('base'), text: ({ base }) => write(base) },
    { head: t('limit'), text: ({ limit }) => write(limit) },
  ];
  if (segments.some(({ down }) => down)) columns.push({ head: t('grows'), text: ({ down }) => (down ? '−' : '+') });
  if (segments.some(({ writable }) => !writable))
    columns.push({ head: '', text: ({ writable }) => (writable ? 'RW' : 'R') });
  const heads = columns.map(({ head }) => head);
  const texts = [...rows].map(([index, segment]) => columns.map(({ text }) => text(segment, index)));
  const needs = heads.map(
    (head, at) => Math.max(textWidth(head, 'small'), ...texts.map((row) => textWidth(row[at] ?? '', 'code'))) + 6,
  );
  const stretch = place.width / needs.reduce((sum, need) => sum + need);
  const cell = (box: Box, at: number): Box => {
    const before = needs.slice(0, at).reduce((sum, need) => sum + need, 0);
    return { ...box, x: box.x + before * stretch, width: (needs[at] ?? 0) * stretch };
  };
  canvas.rect({ ...place, height: (rows.size + 2) * ROW }, 'card', 4);
  canvas.centred([t('Segment table')], { ...line(0), y: place.y + 2 }, { font: 'strong', tone: 'blue' });
  heads.forEach((head, at) => canvas.centred([head], cell(line(1), at), { font: 'small', tone: 'dim' }));
  let chosen: Box | undefined;
  [...rows].forEach(([index, segment], row) => {
    const box = line(row + 2);
    const isChosen = index === walk?.segment;
    canvas.line(
      [
        [box.x, box.y],
        [box.x + box.width, box.y],
      ],
      'edge',
    );
    if (isChosen) canvas.rect((chosen = box), walk.fault ? 'wound' : 'payload');
    const style = { font: 'code', tone: isChosen || !walk ? 'ink' : 'dim' } as const;
    texts[row]?.forEach((text, at) => canvas.name(text, cell(box, at), style));
    const details = () => [
      t('Segment {0}', index),
      t('base {0}, limit {1}', write(segment.base), write(segment.limit)),
      ...segmentMarks(segment),
    ];
    canvas.spot({ box, kind: 'segment', details, node: { kind: 'segment', index } });
  });
  if (chosen) highlight(canvas, chosen, { focus: focus?.kind === 'segment' });
  if (walk && !walk.entry) cross(canvas, [place.x + place.width + 10, place.y + (rows.size + 2) * ROW], 'damage');
  return chosen;
}

/** From the table's row to the segment's base. */
function drawWay(canvas: Canvas, row: Box, [x, y]: Point, wide: boolean): void {
  const from: Point = [row.x + row.width, row.y + row.height / 2];
  const bend = from[0] + (wide ? 24 : 18);
  arrow(canvas, [from, [bend, from[1]], [bend, y], [x, y]], 'link');
}
