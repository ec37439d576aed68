/** One row of an allocator: its segments, what is pointed out, and the addresses underneath. */
import { grow, outline, type Canvas } from '../canvas/canvas';
import { cross } from '../canvas/parts';
import { clamp, contains, round, type Box, type Span } from '../canvas/picture';
import { shorten, textWidth } from '../canvas/text';
import type { Paint } from '../canvas/theme';
import { damageDetails, fieldValue, segmentDetails } from './details';
import { headerName, piecesOf, type Piece } from './pieces';
import { captionOf, type Row } from './rows';
import type { Segment } from './segments';
import type { Mark, Subject } from './subject';

const BAR_HEIGHT = 44;
/** Neighbouring crowds share a spot until it is this wide. */
const CROWD_SPOT = 12;

/** Draws at the canvas's `y`, and gives the bar's box and the paints that it used. */
export function drawBar(canvas: Canvas, subject: Subject, row: Row): { bar: Box; paints: Set<Paint> } {
  const bar = { x: canvas.left, y: canvas.y, width: canvas.room, height: BAR_HEIGHT };
  const boxOf = ({ start, end }: Span): Box => ({ ...bar, x: row.x(start), width: row.x(end) - row.x(start) });
  const paints = new Set<Paint>();
  let crowds = '';
  canvas.rect(bar, 'hole');
  for (const segment of row.segments) {
    if (segment.kind === 'crowd') {
      const share = subject.index.occupancy(segment).bytes / (segment.end - segment.start);
      const height = share > 0 ? Math.max(3, BAR_HEIGHT * share) : 0;
      crowds += outline({ ...boxOf(segment), y: bar.y + BAR_HEIGHT - height, height });
      paints.add('dense');
      continue;
    }
    const pieces = piecesOf(subject, segment).filter((piece) => boxOf(piece).width > 0);
    const whole = boxOf(segment);
    if (whole.width < 12 && pieces.length > 1) canvas.rect(whole, segment.kind === 'block' ? 'payload' : 'hole');
    else for (const piece of pieces) canvas.rect(boxOf(piece), piece.paint);
    if (whole.width < 12) continue;
    for (const piece of pieces) if (boxOf(piece).width >= 2) paints.add(piece.paint);
    canvas.rect(whole, 'border');
    labelSegment(canvas, subject, row, segment, pieces, boxOf);
  }
  canvas.path(crowds, 'dense');
  for (const span of row.breaks) drawBreak(canvas, boxOf(span));
  for (const mark of marksIn(subject, row).reverse()) drawMark(canvas, mark, boxOf(mark));
  addSpots(canvas, subject, row, boxOf);
  canvas.track({ box: bar, valueAt: row.addressAt });
  canvas.y += BAR_HEIGHT;
  return { bar, paints };
}

/** Writes the addresses under a bar, and under those a word for each mark. */
export function drawAxis(canvas: Canvas, subject: Subject, row: Row): void {
  const top = canvas.y;
  const write = (address: number, tone: 'ink' | 'dim') => {
    const x = row.x(address);
    const last = address === row.end;
    const style = { font: 'code', tone, anchor: last ? 'end' : 'start' } as const;
    const clear = canvas.isFree({ x, y: top, width: 0, height: 17 });
    const written = clear && canvas.text(subject.address(address), [x + (last ? -3 : 3), top + 12], style);
    if (!written) return;
    canvas.path(`M${round(x)} ${round(top)}v17`, 'edge');
    canvas.reserve({ x, y: top, width: 0, height: 17 });
  };
  const starts = row.segments.filter(({ kind, start }) => kind !== 'crowd' && contains(row, start));
  const wide = starts.filter(({ start, end }) => row.x(end) - row.x(start) >= 12);
  if (row.scale) [row.start, row.end].forEach((address) => write(address, 'dim'));
  for (const { start } of wide) write(start, 'ink');
  if (!row.scale) write(row.end, 'dim');
  else if (wide.length < 4) {
    const step = 2 ** Math.max(0, Math.ceil(Math.log2(90 / row.scale)));
    for (let address = Math.ceil(row.start / step) * step; address < row.end; address += step) write(address, 'dim');
  }
  let lines = 1;
  for (const mark of marksIn(subject, row).slice(0, 8)) {
    const line = [0, 1, 2].find((at) => drawPin(canvas, mark, row.x(mark.start), top + 29 + at * 15));
    lines = Math.max(lines, (line ?? 0) + 1);
  }
  canvas.y += 23 + lines * 15;
}

function marksIn({ marks }: Subject, row: Row): Mark[] {
  return marks.filter(({ start, end }) => start < row.end && row.start < end);
}

function labelSegment(
  canvas: Canvas,
  subject: Subject,
  row: Row,
  segment: Segment,
  pieces: readonly Piece[],
  boxOf: (span: Span) => Box,
): void {
  const records = pieces.filter((piece) => piece.record);
  const spelledOut = records.filter((piece) => labelFields(canvas, subject, row, piece, boxOf));
  const header = pieces.find(({ paint }) => paint === 'header');
  if (header && pieces.length > 1) canvas.centred([headerName(subject.allocator)], boxOf(header), { font: 'small' });
  const main = pieces.find(({ paint }) => paint !== 'header' && paint !== 'record') ?? pieces[0];
  if (!main || spelledOut.includes(main)) return;
  const [name, sizes] = captionOf(subject, segment);
  const tight = boxOf(main).width < textWidth(sizes.at(-1) ?? '', 'code') + 3;
  const box = boxOf(tight && spelledOut.length === 0 && segment.kind === 'hole' ? segment : main);
  const [upper, lower] = name && sizes.length > 0 ? halves(box) : [box, box];
  if (segment.kind === 'unlisted' && box.width > textWidth(name, 'small') + 8) {
    const width = Math.max(...[name, ...sizes].map((text) => textWidth(text, 'code'))) + 2;
    canvas.rect({ x: box.x + (box.width - width) / 2, y: box.y + 6, width, height: box.height - 12 }, 'paper', 3);
  }
  if (segment.kind === 'block') canvas.name(name, upper);
  else canvas.centred([name], upper, { font: 'small', tone: 'dim' });
  canvas.centred(sizes, lower, { font: 'code' });
  for (const piece of records) {
    if (piece.paint !== 'record' || spelledOut.includes(piece)) continue;
    canvas.centred([piece.record?.layout.name ?? ''], boxOf(piece), { font: 'code' });
  }
}

/** Writes each field's name and value, if the record is drawn wide enough for that. */
function labelFields(canvas: Canvas, subject: Subject, row: Row, piece: Piece, boxOf: (span: Span) => Box): boolean {
  const { address = 0, layout, values } = piece.record ?? {};
  const fields = (layout?.fields ?? []).map(({ name, offset, bytes }, at) => {
    const value = values?.[at];
    const box = boxOf({ start: address + offset, end: address + offset + bytes });
    const text = value === undefined ? '' : fieldValue(subject, name, value);
    const room = row.scale ? bytes * row.scale : box.width;
    return { name, box, text, fits: Math.max(textWidth(name, 'code'), textWidth(text, 'code')) + 3 <= room };
  });
  if (!fields.every(({ fits }) => fits)) return false;
  for (const { name, box, text } of fields) {
    const [upper, lower] = halves(box);
    if (box.width > 0) canvas.rect(box, 'edge');
    canvas.centred([name], upper, { font: 'code', tone: 'dim' });
    canvas.centred([text], lower, { font: 'code' });
  }
  return true;
}

function halves(box: Box): [Box, Box] {
  return [
    { ...box, y: box.y + 6, height: 16 },
    { ...box, y: box.y + 22, height: 16 },
  ];
}

/** The break symbol of technical drawings, on the bar's upper and lower edge. It shows that a part is left out. */
function drawBreak(canvas: Canvas, { x, y, width, height }: Box): void {
  for (const edge of [y, y + height]) {
    const start = `M${round(x + width - 17)} ${round(edge + 5)}`;
    canvas.path(`${start}l5-10h5l-5 10z`, 'paper');
    canvas.path(`${start}l5-10m5 0l-5 10`, 'border');
  }
}

function drawMark(canvas: Canvas, { kind }: Mark, box: Box): void {
  const visible = box.width < 4 ? { ...box, x: box.x - 2, width: 4 } : box;
  if (kind === 'changed') canvas.rect(visible, 'mark-changed', 2);
  if (kind === 'focus') canvas.rect({ ...visible, y: box.y - 4, height: box.height + 8 }, 'mark-focus', 3);
  if (kind !== 'damage') return;
  // Its middle has no outline, which would cut through the record's label.
  canvas.rect(visible, 'stain');
  for (const y of [box.y, box.y + box.height - 8]) canvas.rect({ ...visible, y, height: 8 }, 'broken');
}

function drawPin(canvas: Canvas, { kind, label }: Mark, at: number, y: number): boolean {
  const tone = kind === 'rover' ? 'link' : kind;
  const text = shorten(label, 'strong', Math.min(200, canvas.room / 2 - 14));
  const x = clamp(at, canvas.left + 2, canvas.right - 2);
  const flipped = x + 9 + textWidth(text, 'strong') > canvas.right;
  const width = 14 + textWidth(text, 'strong');
  if (!canvas.isFree({ x: flipped ? x + 5 - width : x - 5, y: y - 7, width, height: 14 })) return false;
  canvas.text(text, [x + (flipped ? -9 : 9), y], { font: 'strong', tone, anchor: flipped ? 'end' : 'start' });
  canvas.reserve({ x: x - 5, y: y - 7, width: 10, height: 14 });
  if (kind === 'damage') cross(canvas, [x, y], tone);
  else canvas.path(`M${round(x)} ${round(y - 6)}l5 10h-10z`, `solid-${tone}`);
  return true;
}

function addSpots(canvas: Canvas, subject: Subject, row: Row, boxOf: (span: Span) => Box): void {
  const { id, damage, site: ownSite } = subject.allocator;
  const segments: Segment[] = [];
  for (const segment of row.segments) {
    const last = segments.at(-1);
    const joins = last?.kind === 'crowd' && segment.kind === 'crowd' && boxOf(last).width < CROWD_SPOT;
    if (joins) segments[segments.length - 1] = { ...last, end: segment.end };
    else segments.push(segment);
  }
  for (const segment of segments) {
    const { kind, start, end } = segment;
    const block = segment.kind === 'block' ? segment.block : undefined;
    canvas.spot({
      box: boxOf(segment),
      kind,
      span: { start, end },
      details: () => segmentDetails(subject, segment),
      node: kind === 'crowd' ? undefined : { kind: 'node', allocator: id, address: block?.address ?? start },
      site: kind === 'handle' ? ownSite : block?.site,
    });
  }
  if (!damage || !contains(row, damage.address)) return;
  const span = { start: damage.address, end: damage.address + damage.length };
  const node = { kind: 'node', allocator: id, address: damage.address } as const;
  const details = () => damageDetails(damage);
  canvas.spot({ box: grow(boxOf(span), 1), kind: 'damage', span, details, node, site: damage.write?.site });
}
