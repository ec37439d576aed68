/** Address against time with fragmentation underneath; for the pager, frames against time with the fault rate. */
import { scaleLinear } from 'd3-scale';
import { byteSize, hex, percent } from '../../base/format';
import { t } from '../../base/messages';
import type { LaneSample, Timeline, UsedRange } from '../../model/timeline';
import { Canvas, outline, type Point } from '../canvas/canvas';
import { centre, legend, type Key } from '../canvas/parts';
import { clamp, round, type Box, type Picture, type Span } from '../canvas/picture';
import { shorten, textWidth } from '../canvas/text';
import { rangeText } from '../scene';
import { drawBaseline, drawLevels, wholeTicks } from './axes';
import { laneHistories, measuresOf, timeSpan, type LaneHistory, type Life } from './lane-history';

const PLOT_HEIGHT = 200;
const SHARE_HEIGHT = 56;
const MOST_NAME_WIDTH = 64;
/** Up to this many blocks are drawn one by one, with their names. */
const MOST_LIVES = 600;

/** A lane's picture, with what is needed to add the present moment to it. */
export interface LanePicture extends Picture {
  readonly laneId: string;
  /** Where a range's name goes in the column to the right of the plot. */
  readonly nameBox: (range: UsedRange) => Box;
}

/** With `hasPresent`, each leaves a column free for `withCursor`. */
export function drawTimelines(timeline: Timeline, width: number, hasPresent = false): LanePicture[] {
  return laneHistories(timeline).map((history) => drawLane(timeline, history, width, hasPresent));
}

/**
 * Adds a line at the call that the debugger is at, and dims the calls after it. A short-lived block has no room for its
 * name, and a long history is only sampled. So the names at the right come from `lanes`, the machine as it is now.
 */
export function withCursor(picture: LanePicture, call: number, lanes: readonly LaneSample[] = []): Picture {
  const canvas = new Canvas(picture.id, '', picture.width);
  for (const { box, valueAt } of picture.tracks) {
    const right = box.x + box.width;
    const x = scaleLinear([0, valueAt(right)], [box.x, right]).clamp(true);
    const [cursor, future] = [x(call + 0.5), x(Math.floor(call) + 1)];
    canvas.rect({ ...box, x: future, width: right - future }, 'future');
    canvas.path(lineAvoidingLabels(picture, cursor, box), 'cursor');
    canvas.path(`M${round(cursor)} ${box.y + 2}l6-8h-12z`, 'solid-changed');
  }
  const lane = lanes.find(({ id }) => id === picture.laneId);
  if (lane) drawPresentNames(canvas, picture, lane);
  const { shapes, spots } = canvas.finish();
  const firstLabel = picture.shapes.findIndex(({ tag }) => tag === 'text');
  return {
    ...picture,
    shapes: picture.shapes.toSpliced(firstLabel, 0, ...shapes),
    spots: [...picture.spots, ...spots],
  };
}

function drawPresentNames(canvas: Canvas, { tracks: [plot], nameBox }: LanePicture, lane: LaneSample): void {
  let isHeaded = false;
  for (const range of lane.used) {
    const [start, end, , name = ''] = range;
    const box = nameBox(range);
    const isOnPlot = plot && box.y > plot.box.y - 1 && box.y + box.height < plot.box.y + plot.box.height + 1;
    if (!isOnPlot || !canvas.text(fitted(name, lane, box.width), [box.x, centre(box)[1]], { font: 'strong' })) continue;
    canvas.spot({ box, kind: 'present', span: { start, end }, details: () => rangeDetails(range, lane) });
    isHeaded ||= canvas.text(t('now'), [box.x, plot.box.y - 9], { font: 'small', tone: 'dim' });
  }
}

/** Pages differ in their last digits, and variables mostly in their first letters. */
function fitted(name: string, { paging }: LaneSample, width: number): string {
  if (textWidth(name, 'strong') <= width) return name;
  const short = paging ? `…${name.slice(-2)}` : shorten(name, 'strong', width);
  return (paging ? name.length > 3 && textWidth(short, 'strong') <= width : short.length > 4) ? short : '';
}

const frameName = ({ frameNames }: LaneSample, index: number): string =>
  frameNames ? (frameNames[index] ?? '…') : String(index);

function rangeDetails([start, end, , name]: UsedRange, lane: LaneSample): string[] {
  if (lane.paging) return [t('Page {0}', name ?? ''), t('Frame {0}', frameName(lane, start))];
  return [name ? t('Block {0}', name) : t('Block'), `${rangeText(start, end)} (${byteSize(end - start)})`];
}

function lineAvoidingLabels({ shapes }: Picture, x: number, box: Box): string {
  const crossed = shapes
    .filter(
      ({ text, attributes }) =>
        text && x > Number(attributes.x) - 2 && x < Number(attributes.x) + textWidth(text, 'strong'),
    )
    .map(({ attributes }) => Number(attributes.y))
    .filter((baseline) => baseline > box.y && baseline < box.y + box.height)
    .sort((a, b) => a - b);
  const gaps = crossed.map((baseline) => `V${round(baseline - 11)}m0 14`);
  return `M${round(x)} ${box.y}${gaps.join('')}V${box.y + box.height}`;
}

function drawLane(timeline: Timeline, history: LaneHistory, width: number, hasPresent: boolean): LanePicture {
  const { calls, samples } = timeline;
  const { id, name, paging } = history.last;
  const title = paging ? t('{0}: the page in each frame over time', name) : t('{0}: addresses in use over time', name);
  const canvas = new Canvas(`timeline:${id}`, title, width);
  if (samples.length < calls) {
    canvas.remark(t('{0} of {1} {1|call|calls} {0|is|are} sampled.', samples.length, calls));
  }
  const used = usedSpan(history.lives);
  const labels = history.last.frameNames ?? [paging ? String(used.end) : hex(used.end)];
  const left = canvas.left + Math.max(...labels.map((label) => textWidth(label, 'code')), 28) + 6;
  const height = paging ? clamp(used.end * 26, 52, PLOT_HEIGHT) : PLOT_HEIGHT;
  const names = hasPresent ? namesWidth(history.lives) : 0;
  const plot = { x: left, y: canvas.y + 14, width: canvas.right - 4 - names - left, height };
  const x = scaleLinear([0, timeSpan(timeline)], [plot.x, plot.x + plot.width]);
  const y = scaleLinear([used.start, used.end], paging ? [plot.y, plot.y + height] : [plot.y + height, plot.y]);
  const frames = () => wholeTicks({ start: 0, end: used.end - 1 }, 8);
  drawLevels(
    canvas,
    plot,
    paging
      ? frames().map((at) => [y(at + 0.5), frameName(history.last, at)])
      : roundAddresses(used).map((at) => [y(at), hex(at)]),
  );
  const band = ([start, end]: UsedRange) => ({
    y: Math.min(y(start), y(end)),
    height: Math.max(0.7, Math.abs(y(start) - y(end))),
  });
  drawLives(canvas, history, calls, ({ range, call, until }) => ({
    x: x(call),
    width: x(until) - x(call),
    ...band(range),
  }));
  canvas.rect(plot, 'edge');

  const below = { ...plot, y: plot.y + height + 36, height: SHARE_HEIGHT };
  canvas.text(paging ? t('Fault rate') : t('Fragmentation'), [plot.x, below.y - 16], { font: 'strong' });
  const keys = drawShares(canvas, below, history, x);
  const ticks = wholeTicks({ start: 0, end: calls }, plot.width / 80).map((call) => [x(call + 0.5), call] as const);
  drawBaseline(canvas, below, ticks, t('kernel calls'));
  legend(canvas, keys, 22);
  for (const box of [plot, below]) canvas.track({ box, valueAt: (at) => x.invert(at) });
  return {
    ...canvas.finish(),
    laneId: id,
    nameBox: (range) => ({ x: canvas.right - names, width: names, ...band(range) }),
  };
}

function namesWidth(lives: readonly Life[]): number {
  const names = new Set(lives.map(({ range }) => range[3] ?? ''));
  const widest = [...names].reduce((most, name) => Math.max(most, textWidth(name, 'strong')), 0);
  return widest > 0 ? clamp(widest + 1, 28, MOST_NAME_WIDTH) : 0;
}

function usedSpan(lives: readonly Life[]): Span {
  return {
    start: lives.reduce((least, { range }) => Math.min(least, range[0]), Infinity),
    end: lives.reduce((most, { range }) => Math.max(most, range[1]), 0),
  };
}

function roundAddresses({ start, end }: Span): number[] {
  const step = 2 ** Math.max(0, Math.ceil(Math.log2((end - start) / 6)));
  const addresses = [start, end];
  for (let address = Math.ceil(start / step) * step; address < end; address += step) addresses.push(address);
  return addresses;
}

function drawLives(canvas: Canvas, { lives, last }: LaneHistory, calls: number, boxOf: (life: Life) => Box): void {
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
    if (box.height >= 14) {
      canvas.text(fitted(name, last, box.width - 7), [box.x + 5, centre(box)[1]], { font: 'strong' });
    }
    const details = () => [
      ...rangeDetails(life.range, last),
      life.until > calls ? t('From call {0} on', life.call) : t('From call {0} until call {1}', life.call, life.until),
    ];
    canvas.spot({ box, kind: 'life', span: { start, end }, details });
  }
  for (const paint of ['dense', 'busy', 'sparse'] as const) canvas.path(paths[paint], paint);
}

function drawShares(canvas: Canvas, plot: Box, { columns, last }: LaneHistory, x: (call: number) => number): Key[] {
  const y = (share: number) => plot.y + plot.height * (1 - share);
  const levels = [0, 1, 0.5].map((share) => [y(share), `${share * 100}%`] as const);
  drawLevels(canvas, plot, levels);
  const measures = measuresOf(last);
  columns.forEach(({ call, until, label, lane }, at) => {
    const shares = () => measures.map((each) => `${each.label}: ${percent(each.of(lane, columns[at - 1]?.lane))}`);
    const box = { ...plot, x: x(call), width: x(until) - x(call) };
    canvas.spot({ box, kind: 'call', details: () => [t('Call {0}', call), label, ...shares()] });
  });
  return measures.map(({ label, of }, series) => {
    const paint = series === 0 ? 'line-pink' : 'dashed-teal';
    const points = columns.flatMap(({ call, until, lane }, at) => {
      const level = y(of(lane, columns[at - 1]?.lane));
      return [call, until].map((time): Point => [x(time), level]);
    });
    canvas.line(points, paint);
    return { label, swatch: (box) => canvas.path(`M${round(box.x)} ${round(centre(box)[1])}h${box.width}`, paint) };
  });
}
