/** The arrows along a free chain, above its bar. */
import type { AllocatorState, RecordLayout } from '../../model/allocator-state';
import type { Canvas } from '../canvas/canvas';
import { arrow, cross } from '../canvas/parts';
import { contains, round } from '../canvas/picture';
import type { Row } from './rows';
import { isLinkField } from './segments';
import type { Subject } from './subject';

export const LINK_BAND = 37;

interface Link {
  /** Where it is stored, and the middle of that field. */
  readonly field: number;
  readonly from: number;
  /** Undefined at the end of the chain. */
  readonly to: number | undefined;
  readonly name: string;
}

export function isChained({ kind }: AllocatorState): boolean {
  return kind === 'dPartition' || kind === 'eFPartition' || kind === 'coremap';
}

/** Draws the links that begin or end in `row`, above `top`; none if they would be too close to follow. */
export function drawLinks(canvas: Canvas, subject: Subject, row: Row, top: number): void {
  const { allocator } = subject;
  const holes = row.segments.flatMap((segment) => (segment.kind === 'hole' ? [segment.link] : []));
  const most = canvas.room / 16;
  const crowded = row.segments.filter(({ kind }) => kind === 'crowd').length > most;
  if ((crowded ? allocator.holes : holes).length > most) return;
  const first = allocator.kind === 'coremap' ? allocator.holes.length - 1 : -1;
  const near = allocator.holes.length <= most ? [...allocator.holes.keys()] : holes;
  const places = new Set([first, ...near.flatMap((link) => [link === 0 ? first : link - 1, link])]);
  for (const place of places) {
    const link = linkFrom(allocator, place);
    if (link && (contains(row, link.from) || contains(row, link.to ?? -1))) drawLink(canvas, subject, row, link, top);
  }
}

/** The link out of the hole at this place in the chain; the handle is at -1. */
function linkFrom({ kind, handle, holes, holeLayout, isOpenList }: AllocatorState, place: number): Link | undefined {
  const hole = holes[place];
  if (kind === 'coremap') {
    const to = holes[isOpenList ? place + 1 : (place + 1) % holes.length]?.start;
    return hole && { field: -1, from: hole.start + hole.size * 0.6, to, name: 'next' };
  }
  if (hole) return storedLink(hole.start, holeLayout, hole.values);
  return handle && storedLink(handle.address, handle.layout, handle.values);
}

function storedLink(address: number, layout?: RecordLayout, values?: readonly number[]): Link | undefined {
  const at = layout?.fields.findIndex(({ name }) => isLinkField(name)) ?? -1;
  const field = layout?.fields[at];
  if (!field) return undefined;
  const value = values?.[at];
  const place = address + field.offset;
  return { field: place, from: place + field.bytes * 0.65, to: value === 0 ? undefined : value, name: field.name };
}

function drawLink(canvas: Canvas, subject: Subject, row: Row, link: Link, top: number): void {
  const { damage } = subject.allocator;
  const broken = damage !== undefined && link.field >= damage.address && link.field < damage.address + damage.length;
  const tone = broken ? 'damage' : 'link';
  const from = row.x(link.from);
  const leaves = contains(row, link.from);
  if (link.to === undefined || !contains(subject.index.whole, link.to)) {
    const y = top - 12;
    canvas.path(`M${round(from)} ${round(top)}v-12h12${broken ? '' : 'm0-5v10m3-8v6m3-4v2'}`, `line-${tone}`);
    if (broken) cross(canvas, [from + 16, y], tone);
    const text = link.to === undefined ? 'NULL' : subject.address(link.to);
    if (!canvas.text(text, [from + 24, y], { font: 'code', tone })) {
      canvas.text(text, [canvas.right, y - 12], { font: 'code', tone, anchor: 'end' });
    }
    return;
  }
  const arrives = contains(row, link.to);
  const to = Math.min(canvas.right, row.x(link.to) + (arrives ? 4 : 0));
  const backward = link.to < link.from;
  if (leaves && arrives && Math.abs(to - from) < 6) return;
  const y = top - (backward ? 32 : 14);
  const points = [...(leaves ? [[from, top] as const] : []), [from, y], [to, y]] as const;
  arrow(canvas, arrives ? [...points, [to, top - 1]] : points, tone, { dashed: backward || broken });
  if (backward) return;
  const names = arrives ? [leaves ? link.name : ''] : [subject.address(link.to)];
  canvas.centred(names, { x: from, y: y - 16, width: to - from, height: 13 }, { font: 'code', tone });
}
