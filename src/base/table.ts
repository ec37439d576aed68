import { textWidth } from './text-width';

/** Lines up rows of cells: the first `textColumns` to the left, the figures after them to the right. */
export function formatTable(rows: readonly (readonly (string | number)[])[], textColumns = 1): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, textWidth(String(cell)))));
  }
  const pad = (cell: string, column: number): string => {
    const padding = ' '.repeat((widths[column] ?? 0) - textWidth(cell));
    return column < textColumns ? cell + padding : padding + cell;
  };
  return rows.map((row) => row.map(String).map(pad).join('  ').trimEnd());
}
