import { percent } from '../../base/format';
import { t } from '../../base/messages';
import type { FitResult } from '../../model/comparison';
import { Canvas } from '../canvas/canvas';
import type { Picture } from '../canvas/picture';
import { shorten, textWidth } from '../canvas/text';
import { fitName } from '../map/allocator';

interface Measure {
  readonly key: 'utilisation' | 'fragmentation' | 'failed' | 'visited';
  readonly title: string;
  readonly meaning: string;
}

const BAR = 18;

/** A bar chart for each measure, a bar for each fit. */
export function drawFits(results: readonly FitResult[], width: number): Picture[] {
  const measures: Measure[] = [
    {
      key: 'utilisation',
      title: t('Utilisation by fit'),
      meaning: t('The most bytes live at once, divided by the high-water mark. More is better.'),
    },
    {
      key: 'fragmentation',
      title: t('Fragmentation by fit'),
      meaning: t('The share of free memory outside the largest hole. Less is better.'),
    },
    { key: 'failed', title: t('Failed requests by fit'), meaning: t('Requests for which no hole was large enough.') },
    { key: 'visited', title: t('Nodes visited by fit'), meaning: t('The cost of searching. Less is better.') },
  ];
  return measures
    .filter(({ key }) => key !== 'failed' || results.some(({ failed }) => failed > 0))
    .filter(({ key }) => results.some((result) => result[key] !== undefined))
    .map((measure) =>
      drawMeasure(
        results.filter((result) => result[measure.key] !== undefined),
        measure,
        width,
      ),
    );
}

function drawMeasure(results: readonly FitResult[], { key, title, meaning }: Measure, width: number): Picture {
  const canvas = new Canvas(key, title, Math.min(width, 760));
  canvas.remark(meaning);
  canvas.y += 4;
  const isShare = key === 'utilisation' || key === 'fragmentation';
  const write = isShare ? percent : String;
  const values = results.map((result) => result[key] ?? 0);
  const best = key === 'utilisation' ? Math.max(...values) : Math.min(...values);
  const full = Math.max(1, ...values);
  const left = canvas.left + Math.max(...results.map((result) => textWidth(rowName(result), 'plain'))) + 8;
  const right = canvas.right - textWidth(write(full), 'code') - 22;
  for (const result of results) {
    const value = result[key] ?? 0;
    const box = { x: left, y: canvas.y, width: right - left, height: BAR };
    const wins = value === best && values.some((other) => other !== best);
    canvas.text(rowName(result), [left - 8, box.y + BAR / 2], { anchor: 'end' });
    canvas.rect(box, 'cell');
    canvas.rect({ ...box, width: (box.width * value) / full }, wins ? 'header' : 'payload');
    canvas.text(write(value), [right + 6, box.y + BAR / 2], { font: 'code' });
    if (wins) canvas.path(`M${canvas.right - 11} ${box.y + 9}l4 4l7-9`, 'line-link');
    canvas.spot({ box, kind: 'bar', details: () => [rowName(result), write(value)] });
    canvas.y += BAR + 4;
  }
  return canvas.finish();
}

function rowName({ fit, source = '' }: FitResult): string {
  return fit === 'source' ? shorten(source, 'plain', 120) : fitName(fit);
}
