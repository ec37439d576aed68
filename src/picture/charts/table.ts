import type { Canvas } from '../canvas/canvas';
import type { Box } from '../canvas/picture';
import { textWidth } from '../canvas/text';

const ROW = 21;

/** A row for each head and a column for each item, continued below where the width runs out. */
export function drawTable<Item>(
  canvas: Canvas,
  heads: readonly string[],
  items: readonly Item[],
  widestText: number,
  drawColumn: (item: Item, cell: (row: number) => Box, index: number) => void,
): void {
  const left = canvas.left + Math.max(...heads.map((head) => textWidth(head, 'small'))) + 8;
  const least = Math.max(22, widestText + 8);
  const bands = Math.ceil(items.length / Math.max(1, Math.floor((canvas.right - left) / least)));
  const perBand = Math.ceil(items.length / bands);
  const pitch = Math.min(least + 14, (canvas.right - left) / perBand);
  for (let first = 0; first < items.length; first += perBand) {
    const top = canvas.y + 4;
    heads.forEach((head, row) => {
      canvas.text(head, [left - 8, top + (row + 0.5) * ROW], { font: 'small', tone: 'dim', anchor: 'end' });
    });
    items.slice(first, first + perBand).forEach((item, at) => {
      const cell = (row: number) => ({ x: left + at * pitch + 1, y: top + row * ROW, width: pitch - 2, height: ROW });
      drawColumn(item, cell, first + at);
    });
    canvas.y = top + heads.length * ROW + 4;
  }
}
