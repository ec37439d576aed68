/** The text of "Show Bytes": one field or word on each line, narrow enough to fit beside the lab. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { littleEndian } from '../../machine/memory';
import type { Labeller } from './byte-labels';

const BYTES_PER_LINE = 4;
/** A run of equal lines is folded once it is longer than this. */
const MOST_REPEATS = 2;

interface Line {
  readonly address: number;
  readonly label: string;
  readonly changed: boolean;
  /** What stands between the address and the label. */
  readonly content: string;
}

/** `before` holds the same bytes at the last stop. Lines that differ from them begin with `*`. */
export function byteDump(start: number, bytes: Uint8Array, labelAt: Labeller, before?: Uint8Array): string[] {
  const lines: Line[] = [];
  for (let from = 0, to; from < bytes.length; from = to) {
    const { label, end, isField } = labelAt(start + from);
    to = Math.min(bytes.length, from + BYTES_PER_LINE, Math.max(from + 1, end - start));
    const part = bytes.subarray(from, to);
    const digits = Array.from(part, (byte) => byte.toString(16).padStart(2, '0')).join(' ');
    const meaning = isField ? hex(littleEndian(part)) : asText(part);
    const changed = before?.subarray(from, to).some((byte, at) => byte !== part[at]) ?? false;
    lines.push({
      address: start + from,
      label,
      changed,
      content: `${digits.padEnd(BYTES_PER_LINE * 3)} ${meaning.padEnd(10)}`,
    });
  }
  return folded(lines, start + bytes.length);
}

function asText(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes).replace(/[^ -~]/g, '.');
}

function folded(lines: readonly Line[], end: number): string[] {
  const text: string[] = [];
  const show = ({ address, label, changed, content }: Line) =>
    `${changed ? '*' : ' '} ${hex(address, 8)}  ${content} ${label.replace(/\p{Cc}/gu, '.')}`.trimEnd();
  for (let at = 0, line; (line = lines[at]); at++) {
    text.push(show(line));
    let last = at;
    while (isSame(line, lines[last + 1])) last++;
    if (last - at <= MOST_REPEATS) continue;
    text.push(`  ${'…'.padEnd(10)}  ${t('the same up to {0}', hex(lines[last + 1]?.address ?? end, 8))}`);
    at = last;
  }
  return text;
}

function isSame(line: Line, other: Line | undefined): boolean {
  return other?.content === line.content && other.label === line.label && other.changed === line.changed;
}
