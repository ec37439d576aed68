import { byteSize, hex } from '../../base/format';
import { t } from '../../base/messages';
import type { AllocatorState, Fit } from '../../model/allocator-state';
import { Canvas, outline } from '../canvas/canvas';
import { chips, highlight, legend, moreNote, type Key } from '../canvas/parts';
import { clamp, contains, round, type Box, type Picture, type Span } from '../canvas/picture';
import type { Paint } from '../canvas/theme';
import { rangeText, type Scene } from '../scene';
import { drawAxis, drawBar } from './bar';
import { drawBuddyTree } from './buddy-tree';
import { damageDetails, fieldValue } from './details';
import { drawLinks, isChained, LINK_BAND } from './links';
import { drawMoves } from './moves';
import { headerName } from './pieces';
import { closeUpRow, scaledRow, stretchedRows, type Row } from './rows';
import { nameOf, subjectOf, type Subject } from './subject';

/** What the user chose to see of one picture. */
export interface View {
  readonly span?: Span;
  /** The contents of memory, for a view that is zoomed to single bytes. */
  readonly bytes?: { readonly start: number; readonly values: readonly number[] };
}

/** From this many pixels a byte, single bytes are drawn. */
const BYTE_WIDTH = 18;
const MOST_ENTRIES = 24;

/** An allocator as a bar: to scale for the view's span, or else whole, with every segment readable. */
export function drawAllocator(scene: Scene, allocator: AllocatorState, width: number, view: View = {}): Picture {
  const subject = subjectOf(scene, allocator);
  const { whole } = subject.index;
  const canvas = new Canvas(allocator.id, titleOf(allocator), width);
  canvas.remark(...summaryOf(scene, subject));
  const used = subject.index.inUse();
  const stretched = view.span ? undefined : stretchedRows(canvas, subject);
  const shown = view.span ?? (stretched?.every(({ breaks }) => breaks.length === 0) ? whole : used);
  if (!stretched) drawOverview(canvas, subject, shown);
  const paints = new Set<Paint>();
  const drawRow = (row: Row) => {
    if (allocator.kind === 'buddy') drawBuddyTree(canvas, subject, row);
    else canvas.y += isChained(allocator) ? LINK_BAND : 8;
    const drawn = drawBar(canvas, subject, row);
    if (isChained(allocator)) drawLinks(canvas, subject, row, drawn.bar.y);
    if (allocator.inRam) drawBytes(canvas, row, view.bytes);
    drawAxis(canvas, subject, row);
    for (const paint of drawn.paints) paints.add(paint);
  };
  (stretched ?? [scaledRow(canvas, subject, shown)]).forEach(drawRow);
  const event = subject.marks.find(({ kind, start }) => kind !== 'rover' && contains(whole, start));
  const closeUp = event && !stretched && !view.span ? closeUpRow(canvas, subject, event.start) : undefined;
  if (closeUp) {
    canvas.remark(t('Close-up'), t('not to scale'));
    drawRow(closeUp);
  }
  drawEntries(canvas, scene, subject);
  if (allocator.damage) {
    for (const line of damageDetails(allocator.damage)) canvas.paragraph(line, { tone: 'damage' });
    canvas.y += 4;
  }
  legend(canvas, keysOf(canvas, allocator, paints, stretched?.some((row) => isUneven(canvas, subject, row)) ?? false));
  drawMoves(canvas, subject);
  return canvas.finish({ whole, used, shown, least: Math.min(4, whole.end - whole.start) });
}

export function fitName(fit: Fit): string {
  return { first: t('first fit'), next: t('next fit'), best: t('best fit'), worst: t('worst fit') }[fit];
}

function isUneven(canvas: Canvas, { allocator }: Subject, row: Row): boolean {
  const scale = canvas.room / allocator.size;
  return row.segments.some(({ start, end }) => Math.abs(row.x(end) - row.x(start) - (end - start) * scale) > 2);
}

function titleOf({ site, kind, fit }: AllocatorState): string {
  const design = {
    dPartition: 'dPartition',
    dPartitionTable: t('dPartition with an index table'),
    eFPartition: 'eFPartition',
    eFPartitionFlags: t('eFPartition with flags'),
    coremap: 'coremap',
    mm: 'mm_malloc',
    buddy: t('buddy system'),
  }[kind];
  return [site.name, design, fit && fitName(fit)].filter(Boolean).join(' · ');
}

function summaryOf({ snapshot }: Scene, { allocator, index, address, size }: Subject): string[] {
  const { parent, statistics } = allocator;
  const outer = snapshot.allocators.find(({ id }) => id === parent);
  const extent = `${rangeText(index.whole.start, index.whole.end, address)} (${byteSize(allocator.size)})`;
  const { blocks, holes, free, largest } = statistics;
  return [
    parent === undefined ? extent : t('{0} inside {1}', extent, outer ? nameOf(outer) : parent),
    allocator.areHolesUnknown
      ? t('blocks {0}; the holes are not known', blocks)
      : t('blocks {0}, holes {1}, free {2}, largest hole {3}', blocks, holes, size(free), size(largest)),
  ];
}

/** The whole allocator as a thin strip, with a funnel from the part that is shown. */
function drawOverview(canvas: Canvas, { index, marks }: Subject, shown: Span): void {
  const { start, end } = index.whole;
  const strip = { x: canvas.left, y: canvas.y + 5, width: canvas.room, height: 8 };
  const x = (address: number) => strip.x + clamp((address - start) / (end - start), 0, 1) * strip.width;
  const step = Math.ceil(((end - start) * 2) / strip.width);
  let used = '';
  for (let from = start; from < end; from += step) {
    const share = index.occupancy({ start: from, end: from + step }).bytes / step;
    const height = Math.ceil(share * strip.height);
    if (share > 0) used += outline({ x: x(from), y: strip.y + 8 - height, width: x(from + step) - x(from), height });
  }
  canvas.rect(strip, 'hole');
  canvas.path(used, 'dense');
  for (const { kind, start: at } of marks) {
    if (kind !== 'rover') canvas.rect({ ...strip, x: x(at) - 1, width: 2 }, `solid-${kind}`);
  }
  const [from, to] = [x(shown.start), Math.max(x(shown.end), x(shown.start) + 2)];
  const bottom = strip.y + strip.height + 2;
  canvas.path(`M${round(from)} ${bottom}H${round(to)}L${canvas.right} ${bottom + 14}H${canvas.left}z`, 'shade');
  canvas.rect({ x: from, y: strip.y - 2, width: to - from, height: strip.height + 4 }, 'line-ink');
  canvas.y = bottom + 16;
}

function drawBytes(canvas: Canvas, row: Row, bytes: View['bytes']): void {
  if (!row.scale || row.scale < BYTE_WIDTH) return;
  for (let address = row.start; address < row.end; address++) {
    const box = { x: row.x(address), y: canvas.y + 2, width: row.scale, height: 19 };
    const value = bytes?.values[address - bytes.start];
    const text = value?.toString(16).padStart(2, '0');
    canvas.rect(box, 'cell');
    if (text) canvas.centred([text], box, { font: 'code' });
    const details = () => [t('Byte {0}', hex(address)), ...(text ? [`0x${text} = ${value}`] : [])];
    canvas.spot({ box, kind: 'byte', span: { start: address, end: address + 1 }, details });
  }
  canvas.y += 21;
}

function drawEntries(canvas: Canvas, { changes }: Scene, subject: Subject): void {
  const { entries = [], id } = subject.allocator;
  if (entries.length === 0) return;
  const items = entries.slice(0, MOST_ENTRIES).map(({ layout, values, address }, at) => {
    const fields = layout.fields.map(({ name }, field) => `${name}=${fieldValue(subject, name, values[field] ?? 0)}`);
    return { text: `[${at}] ${fields.join(' ')}`, paint: 'handle' as const, address };
  });
  chips(canvas, items).forEach((box, at) => {
    const { text, address } = items[at] as (typeof items)[number];
    highlight(canvas, box, { changed: changes.allocators.get(id)?.entries.touched.has(address) });
    const node = { kind: 'node', allocator: id, address } as const;
    canvas.spot({ box, kind: 'entry', node, details: () => [t('Index table entry at {0}', hex(address)), text] });
  });
  moreNote(canvas, entries.length - items.length);
  canvas.y += 8;
}

function keysOf(canvas: Canvas, allocator: AllocatorState, paints: ReadonlySet<Paint>, stretched: boolean): Key[] {
  const keys: [Paint, string][] = [
    ['header', headerName(allocator)],
    ['payload', t('payload')],
    ['padding', t('padding')],
    ['record', allocator.kind === 'eFPartitionFlags' ? t('flag: free') : (allocator.holeLayout?.name ?? '')],
    ['hole', t('free')],
    ['dense', t('small blocks, drawn together: the height shows how much is in use')],
  ];
  const unevenRuler = ({ x, y }: Box) => canvas.path(`M${round(x)} ${y + 3}v6h13v-6m-10 2v4m3-4v4`, 'edge');
  return [
    ...keys.filter(([paint]) => paints.has(paint)).map(([swatch, label]) => ({ swatch, label })),
    ...(stretched ? [{ swatch: unevenRuler, label: t('not to scale') }] : []),
  ];
}
