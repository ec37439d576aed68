/** The VGA text screen, for kernels that print nowhere else. */
import type { Stub } from './gdb/stub';

const SCREEN = 0xb8000;
const ROWS = 25;
const ROW_BYTES = 2 * 80;

/** Its lines, without the blank ones at the end. */
export async function readScreen(stub: Stub): Promise<string[]> {
  const cells = await stub.readAvailable(SCREEN, ROWS * ROW_BYTES, 'physical');
  const lines = Array.from({ length: ROWS }, (_, row) => {
    const characters = cells.subarray(row * ROW_BYTES, (row + 1) * ROW_BYTES).filter((_cell, at) => at % 2 === 0);
    return String.fromCharCode(...characters)
      .replace(/[^ -~]/g, ' ')
      .trimEnd();
  });
  return lines.slice(0, lines.findLastIndex(Boolean) + 1);
}

export function clearScreen(stub: Stub): Promise<void> {
  return stub.write(SCREEN, Buffer.alloc(ROWS * ROW_BYTES), 'physical');
}

/** What was printed between two readings of a screen that scrolls. A line that has become longer is returned again. */
export function newLines(before: readonly string[], after: readonly string[]): string[] {
  for (let scrolled = 0; scrolled < before.length; scrolled++) {
    const kept = before.slice(scrolled);
    const last = kept.length - 1;
    if (kept.every((line, row) => (row < last ? after[row] === line : after[row]?.startsWith(line)))) {
      return after.slice(after[last] === kept[last] ? last + 1 : last);
    }
  }
  return [...after];
}
