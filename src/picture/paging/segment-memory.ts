/** Physical memory as a column, low addresses first, with the segments in it. It is not to scale. */
import { t } from '../../base/messages';
import { extentOf, type Segment, type SegmentWalk } from '../../translation/segments';
import type { Canvas, Point } from '../canvas/canvas';
import { cross } from '../canvas/parts';
import type { Box } from '../canvas/picture';
import { textWidth } from '../canvas/text';
import { rangeText } from '../scene';

export interface ShownSegments {
  /** By their numbers. */
  readonly rows: ReadonlyMap<number, Segment>;
  readonly walk: SegmentWalk | undefined;
  readonly write: (value: number) => string;
}

const HEAD = 28;
const HEIGHTS = { gap: 16, segment: 24, chosen: 64 };

/** Returns its lower edge, and the point on `side` at which the chosen segment has its base. */
export function drawSegmentMemory(
  canvas: Canvas,
  { rows, walk, write }: ShownSegments,
  place: Omit<Box, 'height'>,
  side: 'left' | 'right',
): { bottom: number; base: Point | undefined } {
  const extents = [...rows]
    .map(([index, segment]) => ({ index, ...extentOf(segment), lane: 0 }))
    .filter(({ start, end }) => start < end)
    .sort((one, other) => one.start - other.start);
  const bounds = [...new Set(extents.flatMap(({ start, end }) => [start, end]))].sort((one, other) => one - other);
  if (bounds.length === 0) return { bottom: place.y, base: undefined };
  // Segments that share bytes stand side by side.
  const laneEnds: number[] = [];
  for (const extent of extents) {
    const free = laneEnds.findIndex((end) => end <= extent.start);
    laneEnds[(extent.lane = free < 0 ? laneEnds.length : free)] = extent.end;
  }

  const tops = new Map<number, number>();
  let y = place.y + HEAD;
  for (const bound of bounds) {
    tops.set(bound, y);
    const holders = extents.filter(({ start, end }) => start <= bound && bound < end);
    y +=
      HEIGHTS[holders.some(({ index }) => index === walk?.segment) ? 'chosen' : holders.length > 0 ? 'segment' : 'gap'];
  }
  const yOf = (bound: number): number => tops.get(bound) ?? 0;
  const margin = Math.max(...bounds.map((bound) => textWidth(write(bound), 'code'))) + 8;
  const column = { x: place.x + (side === 'right' ? margin : 0), width: place.width - margin };
  const [top, bottom] = [place.y + HEAD, y - HEIGHTS.gap];
  canvas.centred([t('Physical memory')], { ...column, y: place.y + 2, height: 20 }, { font: 'strong', tone: 'pink' });
  canvas.rect({ ...column, y: top, height: bottom - top }, 'hole');
  for (const bound of bounds) {
    const at: Point = [side === 'right' ? column.x - 5 : column.x + column.width + 5, yOf(bound)];
    canvas.text(write(bound), at, { font: 'code', tone: 'dim', anchor: side === 'right' ? 'end' : 'start' });
  }

  let base: Point | undefined;
  const width = column.width / laneEnds.length;
  // The chosen one comes last, so that no neighbour covers its marks.
  extents.sort((one, other) => Number(one.index === walk?.segment) - Number(other.index === walk?.segment));
  for (const { index, start, end, lane } of extents) {
    const box = { x: column.x + lane * width, y: yOf(start), width, height: yOf(end) - yOf(start) };
    const name = t('Segment {0}', index);
    const chosen = index === walk?.segment ? walk : undefined;
    canvas.rect(box, chosen ? 'payload' : 'system');
    canvas.spot({
      box,
      kind: 'segment',
      details: () => [name, rangeText(start, end, write)],
      node: { kind: 'segment', index },
    });
    const room = chosen ? drawByte(canvas, chosen, box, write, (address) => heightOf(address, bounds, yOf)) : box;
    canvas.centred([name, `[${index}]`], room, { tone: chosen ? 'ink' : 'dim' });
    if (chosen)
      base = [
        side === 'left' ? column.x - 1 : column.x + column.width + 1,
        chosen.entry?.down ? box.y + box.height : box.y,
      ];
  }
  return { bottom: bottom + 10, base };
}

/** Between two bounds the column is to scale. */
function heightOf(address: number, bounds: readonly number[], yOf: (bound: number) => number): number {
  const at = bounds.findLastIndex((bound) => bound <= address);
  const [low = 0, high = low + 1] = bounds.slice(at);
  return yOf(low) + ((address - low) / (high - low)) * (yOf(high) - yOf(low));
}

/**
 * Marks the byte, or the end that the access went past. Returns the part of `box` that is left for the segment's name.
 */
function drawByte(
  canvas: Canvas,
  walk: SegmentWalk,
  box: Box,
  write: (value: number) => string,
  yOf: (address: number) => number,
): Box {
  const { physical, fault, entry } = walk;
  const bottom = box.y + box.height;
  if (physical === undefined) {
    if (fault === 'past-limit') cross(canvas, [box.x + box.width / 2, entry?.down ? box.y : bottom], 'damage');
    return box;
  }
  const y = yOf(physical);
  const below = y - box.y < box.height / 2;
  canvas.line(
    [
      [box.x, y],
      [box.x + box.width, y],
    ],
    'line-pink',
  );
  canvas.centred([write(physical)], { ...box, y: below ? y + 2 : y - 16, height: 14 }, { font: 'strong', tone: 'ink' });
  return { ...box, y: below ? bottom - 16 : box.y + 1, height: 15 };
}
