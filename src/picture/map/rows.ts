/** Decides where each address stands: to scale for a zoomed view, or stretched so that every segment can be read. */
import { scaleLinear } from 'd3-scale';
import { t } from '../../base/messages';
import type { Canvas } from '../canvas/canvas';
import { contains, type Span } from '../canvas/picture';
import { textWidth } from '../canvas/text';
import { piecesOf, type Piece } from './pieces';
import type { Segment } from './segments';
import { nameOf, type Subject } from './subject';

export interface Row extends Span {
  readonly segments: readonly Segment[];
  /** Addresses outside the row go to its edges. */
  readonly x: (address: number) => number;
  readonly addressAt: (x: number) => number;
  /** Stretches drawn far shorter than they are. */
  readonly breaks: readonly Span[];
  /** Pixels per byte, for a row that is to scale. */
  readonly scale?: number;
}

interface Stretch extends Span {
  readonly least: number;
  readonly weight: number;
}

const MOST_ROWS = 5;
const MOST_NEIGHBOURS = 4;
/** Segments narrower than this many pixels are merged. */
const GRAIN = 3;
const LEAST_PIECE = { header: 9, padding: 7, record: 31 } as Partial<Record<Piece['paint'], number>>;

export function scaledRow(canvas: Canvas, { index }: Subject, span: Span): Row {
  const scale = canvas.room / (span.end - span.start);
  const place = scaleLinear([span.start, span.end], [canvas.left, canvas.right]).clamp(true);
  const segments = index.visible(span, GRAIN / scale);
  return { ...span, segments, x: place, addressAt: (x) => place.invert(x), breaks: [], scale };
}

/** The whole allocator in a few rows, each segment wide enough for its labels; undefined if there are too many. */
export function stretchedRows(canvas: Canvas, subject: Subject): Row[] | undefined {
  const segments = subject.index.list((canvas.room / 30) * MOST_ROWS);
  return segments && stretch(canvas, subject, segments, MOST_ROWS);
}

/** One such row of the segments around `address`, for an allocator that has too many to show them all. */
export function closeUpRow(canvas: Canvas, subject: Subject, address: number): Row | undefined {
  const { index } = subject;
  let segments = [index.at(address)];
  let row: Row | undefined;
  for (let turn = 0; turn < 2 * MOST_NEIGHBOURS; turn++) {
    const [wider] = stretch(canvas, subject, segments, 1) ?? [];
    if (!wider) break;
    row = wider;
    if (turn % 2 === 0 && row.end < index.whole.end) segments = [...segments, index.from(row.end)];
    if (turn % 2 === 1 && row.start > index.whole.start)
      segments = [{ ...index.at(row.start - 1), end: row.start }, ...segments];
  }
  return row;
}

function stretch(canvas: Canvas, subject: Subject, segments: readonly Segment[], mostRows: number): Row[] | undefined {
  const longest = longestHole(subject, segments);
  const items = segments.map((segment) => {
    const stretches = stretchesOf(subject, segment, longest);
    const least = Math.max(textWidth(subject.address(segment.start), 'code') + 8, sum(stretches, 'least'));
    return { segment, stretches, least: Math.min(least, canvas.room), weight: sum(stretches, 'weight') };
  });
  return balance(items, canvas.room, mostRows)?.map((row) => {
    const widths = share(row, canvas.room);
    const stretches = row.flatMap((item) => item.stretches);
    const span = { start: stretches[0]?.start ?? 0, end: stretches.at(-1)?.end ?? 0 };
    let x = canvas.left;
    const edges = row.flatMap((item, at) => share(item.stretches, widths[at] ?? 0)).map((width) => (x += width));
    const place = scaleLinear([span.start, ...stretches.map(({ end }) => end)], [canvas.left, ...edges]).clamp(true);
    const breaks = stretches.filter(({ start, end, weight }) => weight > 0 && end - start > 64 * weight).slice(-1);
    return { ...span, segments: row.map((item) => item.segment), x: place, addressAt: (x) => place.invert(x), breaks };
  });
}

/** The two lines written on a segment. Each lists its forms, the longest first. */
export function captionOf(subject: Subject, segment: Segment): [name: string, sizes: string[]] {
  const size = subject.size(segment.end - segment.start);
  switch (segment.kind) {
    case 'block': {
      const asked = subject.size(segment.block.size);
      const child = subject.children.find(({ start }) => contains(segment, start));
      return [segment.block.site.name ?? '', child ? [t('{0}, holds {1}', asked, nameOf(child)), asked] : [asked]];
    }
    case 'hole':
      return [t('free'), [subject.size(segment.hole.size)]];
    case 'boot':
      return [t('boot'), [`× ${segment.count}`]];
    case 'handle':
      return [t('handle'), []];
    case 'table':
      return [t('index table'), [size]];
    default:
      if (subject.blocksUnknown) return [t('in use'), [size]];
      return [subject.allocator.damage ? t('unreachable') : t('unlisted'), [size]];
  }
}

/** In a nearly empty allocator a hole counts as no longer than this, so that it leaves room for the blocks. */
function longestHole({ allocator }: Subject, segments: readonly Segment[]): number {
  const counted = segments.filter(({ kind }) => kind === 'block' || (kind === 'unlisted' && !allocator.damage));
  const occupied = counted.reduce((bytes, { start, end }) => bytes + end - start, 0);
  return allocator.size > Math.max(4096, occupied * 16) ? Math.max(32, occupied / 3) : Infinity;
}

/** A segment's pieces, with the main one cut where a mark begins or ends. */
function stretchesOf(subject: Subject, segment: Segment, longest: number): Stretch[] {
  const [name, sizes] = captionOf(subject, segment);
  const label = Math.max(Math.min(96, textWidth(name, 'strong')), textWidth(sizes.at(-1) ?? '', 'code')) + 8;
  const cuts = subject.marks.flatMap(({ kind, start, end }) => (kind === 'rover' ? [] : [start, end]));
  const pieces = piecesOf(subject, segment);
  return pieces.flatMap((piece): Stretch[] => {
    const fixed = pieces.length > 1 ? LEAST_PIECE[piece.paint] : undefined;
    if (fixed) return [{ ...piece, least: fixed, weight: Math.min(piece.end - piece.start, longest) }];
    const inside = cuts.filter((cut) => piece.start < cut && cut < piece.end).slice(0, 4);
    const ends = [...new Set(inside)].sort((a, b) => a - b).concat(piece.end);
    return ends.map((end, at) => {
      const start = ends[at - 1] ?? piece.start;
      const bytes = segment.kind === 'block' ? end - start : Math.min(end - start, longest);
      return { start, end, least: end === piece.end ? label : 12, weight: segment.kind === 'boot' ? 0 : bytes };
    });
  });
}

/** The fewest rows that hold the items, filled about evenly. */
function balance<Item extends { least: number }>(
  items: readonly Item[],
  room: number,
  most: number,
): Item[][] | undefined {
  const fill = (limit: number) => {
    const rows: Item[][] = [];
    for (const item of items) {
      const row = rows.at(-1);
      if (row && sum(row, 'least') + item.least <= limit) row.push(item);
      else rows.push([item]);
    }
    return rows;
  };
  const { length } = fill(room);
  if (length > most) return undefined;
  let limit = room;
  while (length > 1 && limit > room / 2 && fill(limit - 10).length === length) limit -= 10;
  return fill(limit);
}

/** Divides `room` by weight, but gives each item at least its `least`. */
function share(items: readonly { least: number; weight: number }[], room: number): number[] {
  let growing = items.filter(({ weight }) => weight > 0);
  while (growing.length > 0) {
    const unit = (room - sum(items, 'least') + sum(growing, 'least')) / sum(growing, 'weight');
    const roomy = growing.filter(({ least, weight }) => weight * unit >= least);
    if (roomy.length === growing.length) {
      return items.map((item) => (roomy.includes(item) ? item.weight * unit : item.least));
    }
    growing = roomy;
  }
  return items.map(({ least }) => (least * room) / sum(items, 'least'));
}

function sum<Key extends string>(items: readonly Record<Key, number>[], key: Key): number {
  return items.reduce((total, item) => total + item[key], 0);
}
