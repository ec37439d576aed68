/** Address against time for one allocator or pool, with its fragmentation underneath. */
import { scaleLinear } from 'd3-scale';
import { byteSize, hex, percent } from '../../base/format';
import { t } from '../../base/messages';
import type { LaneSample, Timeline, UsedRange } from '../../inspect/timeline';
import { Canvas, outline, type Point } from '../canvas/canvas';
import { centre, legend, type Key } from '../canvas/parts';
import { round, type Box, type Picture, type Span } from '../canvas/picture';
import { textWidth } from '../canvas/text';
import { rangeText } from '../scene';
import { drawBaseline, drawLevels, wholeTicks } from './axes';

/** A sample of one lane. It stands for the calls after `from`, up to `call`. */
interface Column {
  readonly from: number;
  readonly call: number;
  readonly label: string;
  readonly lane: LaneSample | undefined;
}

/** A range that stays the same from column to column. */
interface Life {
  readonly range: UsedRange;
  readonly from: number;
  to: number;
}

const PLOT_HEIGHT = 200;
const SHARE_HEIGHT = 56;
/** Up to this many blocks are drawn one by one, with their names. */
const MOST_LIVES = 400;

/** A picture for each allocator or pool that ever held something. */
export function drawTimelines(timeline: Timeline, width: number): Picture[] {
  const lanes = new Map<string, LaneSample>();
  for (const sample of timeline.samples) {
    for (const lane of sample.lanes) if (lane.used.length > 0) lanes.set(lane.id, lane);
  }
  return [...lanes.values()].map((lane) => drawLane(timeline, lane, width));
}

/** The line that says which call the debugger is at, and the veil over the calls after it. */
export function withCursor(picture: Picture, call: number, calls: number): Picture {
  const canvas = new Canvas(picture.id, '', picture.width);
  for (const { box } of picture.tracks) {
    const x = box.x + (box.width * Math.min(call, calls)) / Math.max(1, calls);
    canvas.rect({ ...box, x, width: box.x + box.width - x }, 'future');
    canvas.path(`M${round(x)} ${box.y}v${box.height}`, 'mark-changed');
    canvas.path(`M${round(x)} ${box.y + 2}l6-8h-12z`, 'solid-changed');
  }
  return { ...picture, shapes: [...picture.shapes, ...canvas.finish().shapes] };
}

function drawLane({ calls, samples }: Timeline, { id, name }: LaneSample, width: number): Picture {
  const canvas = new Canvas(`timeline:${id}`, t('{0}: address against time', name), width);
  const columns = samples.map(({ call, label, lanes }, at) => ({
    from: samples[at - 1]?.call ?? 0,
    call,
    label,
    lane: lanes.find((lane) => lane.id === id),
  }));
  if (samples.length < calls) {
    canvas.paragraph(t('{0} of {1} calls are sampled.', samples.length, calls), { font: 'small', tone: 'dim' });
  }
  const used = usedSpan(columns);
  const left = canvas.left + Math.max(textWidth(hex(used.end), 'code'), textWidth('100%', 'code')) + 6;
  const plot = { x: left, y: canvas.y + 14, width: canvas.right - 8 - left, height: PLOT_HEIGHT };
  const x = scaleLinear([0, Math.max(1, calls)], [plot.x, plot.x + plot.width]);
  const y = scaleLinear([used.start, used.end], [plot.y + plot.height, plot.y]);
  const step = 2 ** Math.max(0, Math.ceil(Math.log2((used.end - used.start) / 6)));
  const levels = [used.start, used.end];
  for (let level = Math.ceil(used.start / step) * step; level < used.end; level += step) levels.push(level);
  drawLevels(
    canvas,
    plot,
    levels.map((level) => [y(level), hex(level)]),
  );

  const below = { ...plot, y: plot.y + plot.height + 34, height: SHARE_HEIGHT };
  for (const column of columns) {
    const box = { ...below, x: x(column.from), width: x(column.call) - x(column.from) };
    canvas.spot({ box, kind: 'call', details: () => columnDetails(column) });
  }
  drawLives(canvas, livesOf(columns), ({ range: [start, end], from, to }) => {
    return { x: x(from), y: y(end), width: x(to) - x(from), height: Math.max(0.7, y(start) - y(end)) };
  });
  canvas.rect(plot, 'edge');
  canvas.text(t('Fragmentation'), [plot.x, below.y - 14], { font: 'strong' });
  const keys = drawShares(canvas, below, columns, x);
  const ticks = wholeTicks({ start: 0, end: calls }, plot.width / 80);
  drawBaseline(
    canvas,
    below,
    ticks.map((call) => [x(call), call]),
    t('kernel calls'),
  );
  legend(canvas, keys, 22);
  for (const box of [plot, below]) canvas.track({ box, valueAt: (at) => x.invert(at) });
  return canvas.finish();
}

function usedSpan(columns: readonly Column[]): Span {
  const lanes = columns.flatMap(({ lane }) => (lane && lane.used.length > 0 ? [lane.used] : []));
  return {
    start: Math.min(...lanes.map((used) => used[0]?.[0] ?? Infinity)),
    end: Math.max(...lanes.map((used) => used.at(-1)?.[1] ?? 0)),
  };
}

function livesOf(columns: readonly Column[]): Life[] {
  const lives: Life[] = [];
  let open = new Map<number, Life>();
  for (const { from, call, lane } of columns) {
    const next = new Map<number, Life>();
    for (const range of lane?.used ?? []) {
      let life = open.get(range[0]);
      if (life?.range.every((part, at) => part === range[at])) life.to = call;
      else lives.push((life = { range, from, to: call }));
      next.set(range[0], life);
    }
    open = next;
  }
  return lives;
}

function drawLives(canvas: Canvas, lives: readonly Life[], boxOf: (life: Life) => Box): void {
  const paths = { dense: '', busy: '', sparse: '' };
  for (const life of lives) {
    const [start, end, occupied, name = ''] = life.range;
    const box = boxOf(life);
    const share = occupied / (end - start);
    if (lives.length > MOST_LIVES || share < 1 || box.height < 3) {
      paths[share > 0.8 ? 'dense' : share > 0.4 ? 'busy' : 'sparse'] += outline(box);
      continue;
    }
    canvas.rect(box, 'payload');
    if (box.height >= 14) canvas.name(name, box);
    const details = () => [
      name ? t('Block {0}', name) : t('Block'),
      `${rangeText(start, end)} (${byteSize(end - start)})`,
      t('Live from call {0} to call {1}', life.from + 1, life.to),
    ];
    canvas.spot({ box, kind: 'life', span: { start, end }, details });
  }
  for (const paint of ['dense', 'busy', 'sparse'] as const) canvas.path(paths[paint], paint);
}

function drawShares(canvas: Canvas, plot: Box, columns: readonly Column[], x: (call: number) => number): Key[] {
  const y = (share: number) => plot.y + plot.height * (1 - share);
  drawLevels(
    canvas,
    plot,
    [0, 1, 0.5].map((share) => [y(share), `${share * 100}%`]),
  );
  const series = [
    { label: t('free outside the largest hole'), paint: 'line-pink', of: scattered },
    { label: t('gaps below the highest block'), paint: 'dashed-teal', of: gaps },
  ] as const;
  return series.map(({ label, paint, of }) => {
    const points = columns.flatMap(({ from, call, lane }): Point[] =>
      lane ? [from, call].map((at) => [x(at), y(of(lane))]) : [],
    );
    canvas.line(points, paint);
    return { label, swatch: (box) => canvas.path(`M${round(box.x)} ${round(centre(box)[1])}h${box.width}`, paint) };
  });
}

function scattered({ free, largest }: LaneSample): number {
  return free > 0 ? 1 - largest / free : 0;
}

/** In a heap of 128 MiB the last hole dwarfs the others; this measure leaves it out. */
function gaps({ used, free, start, size }: LaneSample): number {
  const top = used.at(-1)?.[1];
  if (top === undefined) return 0;
  const holes = Math.max(0, free - (start + size - top));
  return holes / (holes + used.reduce((sum, [, , occupied]) => sum + occupied, 0));
}

function columnDetails({ call, label, lane }: Column): string[] {
  const shares = lane && [
    `${t('free outside the largest hole')}: ${percent(scattered(lane))}`,
    `${t('gaps below the highest block')}: ${percent(gaps(lane))}`,
  ];
  return [t('Call {0}', call), label, ...(shares ?? [])];
}
