const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe4f\uff00-\uff60\uffe0-\uffe6]/g;

/** The columns that `text` takes on a terminal, where a Chinese character takes two. */
export function displayWidth(text: string): number {
  return text.length + (text.match(WIDE)?.length ?? 0);
}

/** Lines up rows of cells: the first `textColumns` to the left, the figures after them to the right. */
export function formatTable(rows: readonly (readonly (string | number)[])[], textColumns = 1): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, displayWidth(String(cell)))));
  }
  const pad = (cell: string, column: number): string => {
    const padding = ' '.repeat((widths[column] ?? 0) - displayWidth(cell));
    return column < textColumns ? cell + padding : padding + cell;
  };
  return rows.map((row) => row.map(String).map(pad).join('  ').trimEnd());
}
