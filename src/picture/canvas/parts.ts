/** Small drawings that several pictures share. */
import { t } from '../../base/messages';
import { grow, polyline, type Canvas, type Point } from './canvas';
import { round, type Box } from './picture';
import { textWidth, wrap } from './text';
import type { Paint, Tone } from './theme';

/** Follows `points` with rounded corners, and ends in an arrowhead unless `head` is false. */
export function arrow(canvas: Canvas, points: readonly Point[], tone: Tone, { dashed = false, head = true } = {}) {
  const [tail, tip] = points.slice(-2);
  if (!tail || !tip) return;
  const shaft = head ? [...points.slice(0, -1), toward(tip, tail, 5)] : points;
  const steps = shaft.map((point, index) => {
    const [before, after] = [shaft[index - 1], shaft[index + 1]];
    if (!before) return `M${pair(point)}`;
    if (!after) return `L${pair(point)}`;
    return `L${pair(toward(point, before, 7))}Q${pair(point)} ${pair(toward(point, after, 7))}`;
  });
  canvas.path(steps.join(''), `${dashed ? 'dashed' : 'line'}-${tone}`);
  if (head) arrowhead(canvas, tail, tip, tone);
}

export function arrowhead(canvas: Canvas, [fromX, fromY]: Point, [x, y]: Point, tone: Tone): void {
  const angle = Math.atan2(y - fromY, x - fromX);
  const corner = (turn: number): Point => [x - 8 * Math.cos(angle + turn), y - 8 * Math.sin(angle + turn)];
  canvas.path(`${polyline([[x, y], corner(0.48), corner(-0.48)])}z`, `solid-${tone}`);
}

export function cross(canvas: Canvas, [x, y]: Point, tone: Tone): void {
  canvas.path(`M${pair([x - 4, y - 4])}l8 8m0-8l-8 8`, `line-${tone}`);
}

/** Solid for what the last step changed, dashed for what is being looked at: they differ without colour too. */
export function highlight(canvas: Canvas, box: Box, { changed = false, focus = false }): void {
  if (changed) canvas.rect(box, 'mark-changed', 2);
  if (focus) canvas.rect(changed ? grow(box, 3) : box, 'mark-focus', 2);
}

export interface Key {
  readonly label: string;
  readonly swatch: Paint | ((box: Box) => void);
}

export function highlightKeys({ changed = false, focus = false }): Key[] {
  const keys: Key[] = [];
  if (changed) keys.push({ label: t('last change'), swatch: 'mark-changed' });
  if (focus) keys.push({ label: t('being visited'), swatch: 'mark-focus' });
  return keys;
}

export function legend(canvas: Canvas, keys: readonly Key[], swatchWidth = 14): void {
  const indent = swatchWidth + 5;
  // A label that is too long for one row goes on in the next, without a swatch.
  const items = keys.flatMap(({ label, swatch }) =>
    wrap(label, 'small', canvas.room - indent, 3).map((text, line, { length }) => ({
      text,
      swatch: line === 0 ? swatch : undefined,
      width: length > 1 ? canvas.room : indent + textWidth(text, 'small'),
    })),
  );
  const boxes = canvas.flow(
    items.map(({ width }) => width),
    15,
    8,
  );
  items.forEach(({ text, swatch }, index) => {
    const { x, y } = boxes[index] as Box;
    const box = { x: x + 1, y: y + 2, width: swatchWidth - 1, height: 11 };
    if (typeof swatch === 'string') canvas.rect(box, swatch);
    else swatch?.(box);
    canvas.text(text, [x + indent, y + 7.5], { font: 'small', tone: 'dim' });
  });
}

/** Short pieces of code in boxes, in as many rows as they need. */
export function chips(canvas: Canvas, items: readonly { text: string; paint: Paint }[], gap = 6): Box[] {
  const widths = items.map(({ text }) => textWidth(text, 'code') + 14);
  const boxes = canvas.flow(widths, 21, gap);
  items.forEach(({ text, paint }, index) => {
    const box = boxes[index] as Box;
    canvas.rect(box, paint, 3);
    canvas.name(text, box, { font: 'code' });
  });
  return boxes;
}

/** Says how many items of a list were left out, if any were. */
export function moreNote(canvas: Canvas, count: number): void {
  if (count > 0) canvas.remark(t('and {0} more', count));
}

export function centre({ x, y, width, height }: Box): Point {
  return [x + width / 2, y + height / 2];
}

/** The point `distance` along the way to `to`, but at most half of it. */
function toward([x, y]: Point, [toX, toY]: Point, distance: number): Point {
  const share = Math.min(0.5, distance / Math.max(1e-6, Math.hypot(toX - x, toY - y)));
  return [x + (toX - x) * share, y + (toY - y) * share];
}

function pair([x, y]: Point): string {
  return `${round(x)} ${round(y)}`;
}
