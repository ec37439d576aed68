import { scaleLinear } from 'd3-scale';
import { t } from '../../base/messages';
import type { Anomaly, PolicyResult } from '../../model/comparison';
import { Canvas, polyline, type Point } from '../canvas/canvas';
import { centre, legend, moreNote } from '../canvas/parts';
import type { Picture } from '../canvas/picture';
import { textWidth } from '../canvas/text';
import type { Tone } from '../canvas/theme';
import { drawBaseline, drawLevels, wholeTicks } from './axes';

const TONES: readonly Tone[] = ['blue', 'changed', 'link', 'pink', 'teal', 'focus', 'olive', 'ink', 'dim'];
const PLOT_HEIGHT = 250;
const MOST_ANOMALIES = 6;

/** Faults, or write-backs, against the number of frames: a line for each policy, each with a marker of its own. */
export function drawFaults(
  results: readonly PolicyResult[],
  anomalies: readonly Anomaly[],
  measure: 'faults' | 'writes',
  width: number,
): Picture {
  const title = measure === 'faults' ? t('Page faults by number of frames') : t('Write-backs by number of frames');
  const canvas = new Canvas(measure, title, Math.min(width, 900));
  const counts = [...new Set(results.map(({ frames }) => frames))].sort((a, b) => a - b);
  const y = scaleLinear([0, results.reduce((most, result) => Math.max(most, result[measure]), 1)], [1, 0]).nice(5);
  const [, top = 1] = y.domain();
  const left = canvas.left + textWidth(String(top), 'code') + 6;
  const plot = { x: left, y: canvas.y + 14, width: canvas.right - left, height: PLOT_HEIGHT };
  y.range([plot.y + plot.height, plot.y]);
  // The frame counts stand evenly apart, since they often double.
  const pitch = plot.width / counts.length;
  const x = (frames: number) => plot.x + (counts.indexOf(frames) + 0.5) * pitch;
  drawLevels(
    canvas,
    plot,
    wholeTicks({ start: 0, end: top }, 5).map((level) => [y(level), String(level)]),
  );
  drawBaseline(
    canvas,
    plot,
    counts.map((frames) => [x(frames), frames]),
    t('frames'),
  );

  const policies = [...new Set(results.map(({ policy }) => policy))];
  // Policies often have equal results, so each is moved a little sideways to keep its marker visible.
  const nudge = Math.min(5, pitch / policies.length / 2);
  const place = (result: PolicyResult): Point => [
    x(result.frames) + (policies.indexOf(result.policy) - (policies.length - 1) / 2) * nudge,
    y(result[measure]),
  ];
  const keys = policies.map((policy, series) => {
    const tone = TONES[series % TONES.length] ?? 'ink';
    const paint = `${series % 2 === 0 ? 'line' : 'dashed'}-${tone}` as const;
    const points = results.filter((result) => result.policy === policy).map(place);
    canvas.line(points, paint);
    for (const point of points.filter((_, at) => at % Math.ceil(12 / pitch) === 0)) marker(canvas, point, series, tone);
    const swatch = (box: typeof plot) => {
      const [, middle] = centre(box);
      canvas.line(
        [
          [box.x, middle],
          [box.x + box.width, middle],
        ],
        paint,
      );
      marker(canvas, centre(box), series, tone);
    };
    return { label: policy, swatch };
  });
  for (const frames of counts) {
    const row = results.filter((result) => result.frames === frames).sort((a, b) => a[measure] - b[measure]);
    const details = () => [t('Frames: {0}', frames), ...row.map((result) => `${result.policy}: ${result[measure]}`)];
    canvas.spot({ box: { ...plot, x: x(frames) - pitch / 2, width: pitch }, kind: 'frames', details });
  }
  legend(canvas, keys, 26);
  if (anomalies.length > 0) canvas.y += 6;
  for (const { more } of anomalies) canvas.circle(place(more), 9, 'mark-damage');
  for (const { fewer, more } of anomalies.slice(0, MOST_ANOMALIES)) {
    const figures = [more.policy, fewer.faults, fewer.frames, more.faults, more.frames];
    const text = t(
      "Belady's anomaly (circled): {0} has {1} {1|fault|faults} with {2} {2|frame|frames}, but {3} with {4}.",
      ...figures,
    );
    canvas.paragraph(text, { tone: 'damage' });
  }
  moreNote(canvas, anomalies.length - MOST_ANOMALIES);
  return canvas.finish();
}

/** A circle, square, triangle, diamond or upturned triangle; from the sixth series on, hollow. */
function marker(canvas: Canvas, [x, y]: Point, series: number, tone: Tone): void {
  const paint = `${series < 5 ? 'solid' : 'ring'}-${tone}` as const;
  const [corners = 0, turn = 0] = [[], [4, 0.5], [3, 0], [4, 0], [3, 0.5]][series % 5] ?? [];
  if (corners === 0) return canvas.circle([x, y], 3.8, paint);
  const angles = Array.from({ length: corners }, (_, at) => (2 * Math.PI * (at + turn)) / corners);
  canvas.path(`${polyline(angles.map((angle) => [x + 5 * Math.sin(angle), y - 5 * Math.cos(angle)]))}z`, paint);
}
