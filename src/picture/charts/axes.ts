import { scaleLinear } from 'd3-scale';
import type { Canvas } from '../canvas/canvas';
import { round, type Box, type Span } from '../canvas/picture';

/** Round whole numbers within `span`, about `count` of them. */
export function wholeTicks({ start, end }: Span, count: number): number[] {
  return scaleLinear([start, end], [0, 1]).ticks(Math.max(1, count)).filter(Number.isInteger);
}

/** Labels left of `plot`, each with a line across it. */
export function drawLevels(canvas: Canvas, plot: Box, levels: readonly (readonly [y: number, label: string])[]): void {
  for (const [y, label] of levels) {
    if (!canvas.text(label, [plot.x - 6, y], { font: 'code', tone: 'dim', anchor: 'end' })) continue;
    canvas.path(`M${round(plot.x - 3)} ${round(y)}h${round(plot.width + 3)}`, 'grid');
  }
}

/** Labels under `plot`, and the axis's name under those. Moves the canvas on below them. */
export function drawBaseline(
  canvas: Canvas,
  plot: Box,
  ticks: readonly (readonly [x: number, value: number])[],
  name: string,
) {
  const y = plot.y + plot.height;
  canvas.path(`M${round(plot.x)} ${round(plot.y)}V${round(y)}h${round(plot.width)}`, 'edge');
  for (const [x, value] of ticks) {
    if (!canvas.text(String(value), [x, y + 14], { font: 'code', tone: 'dim', anchor: 'middle' })) continue;
    canvas.path(`M${round(x)} ${round(y)}v4`, 'edge');
  }
  canvas.centred([name], { ...plot, y: y + 22, height: 16 }, { font: 'small', tone: 'dim' });
  canvas.y = y + 42;
}
