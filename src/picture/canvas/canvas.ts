import { round, type Box, type Picture, type Shape, type Spot, type Track, type Zoom } from './picture';
import { FONTS, LINE_HEIGHT, shorten, textWidth, wrap, type Font } from './text';
import type { Paint, Tone } from './theme';

const MARGIN = 10;
/** In a narrower pane, a picture is drawn at this width and its pane scrolls. */
const LEAST_WIDTH = 250;

export interface TextStyle {
  readonly font?: Font;
  readonly tone?: Tone;
  readonly anchor?: 'start' | 'middle' | 'end';
}

export type Point = readonly [x: number, y: number];

/**
 * Collects one picture. It knows where each label stands and refuses one that would touch another or cross
 * the edge, so callers write what matters most first.
 */
export class Canvas {
  readonly width: number;
  readonly left = MARGIN;
  readonly right: number;
  /** Where the next part begins. Pictures are laid out from the top down. */
  y = MARGIN;
  private readonly shapes: Shape[] = [];
  private readonly labels: Shape[] = [];
  private readonly taken: Box[] = [];
  private readonly spots: Spot[] = [];
  private readonly tracks: Track[] = [];

  /** Begins with the title. */
  constructor(
    private readonly id: string,
    private readonly title: string,
    width: number,
  ) {
    this.width = Math.max(LEAST_WIDTH, Math.floor(width));
    this.right = this.width - MARGIN;
    if (title) this.paragraph(title, { font: 'title' }, 3);
  }

  /** The width between the margins. */
  get room(): number {
    return this.right - this.left;
  }

  rect({ x, y, width, height }: Box, paint: Paint, radius = 0): void {
    const size = { width: round(Math.max(0, width)), height: round(Math.max(0, height)) };
    this.add('rect', paint, { x: round(x), y: round(y), ...size, ...(radius > 0 && { rx: radius }) });
  }

  circle([x, y]: Point, radius: number, paint: Paint): void {
    this.add('circle', paint, { cx: round(x), cy: round(y), r: round(radius) });
  }

  path(outline: string, paint: Paint): void {
    if (outline) this.add('path', paint, { d: outline });
  }

  line(points: readonly Point[], paint: Paint): void {
    this.path(polyline(points), paint);
  }

  /** Writes a label whose middle is at height `y`. False if there was no room. */
  text(text: string, [x, y]: Point, style: TextStyle = {}): boolean {
    const { font = 'plain', tone = 'ink', anchor = 'start' } = style;
    const box = labelBox(text, [x, y], style);
    if (!text || !this.isFree(box)) return false;
    this.taken.push(box);
    const attributes = { class: `${font} ${tone}`, x: round(x), y: round(y + FONTS[font].size * 0.36) };
    this.labels.push({
      tag: 'text',
      attributes: anchor === 'start' ? attributes : { ...attributes, 'text-anchor': anchor },
      text,
    });
    return true;
  }

  /** Writes the first of `choices` that fits between `box`'s sides, in its middle. */
  centred(choices: readonly string[], box: Box, style: TextStyle = {}): boolean {
    const text = choices.find((choice) => textWidth(choice, style.font ?? 'plain') <= box.width - 3);
    return this.text(text ?? '', [box.x + box.width / 2, box.y + box.height / 2], { ...style, anchor: 'middle' });
  }

  /** Writes a user's name in the middle of `box`, shortened if necessary. */
  name(text: string, box: Box, style: TextStyle = { font: 'strong' }): boolean {
    const short = shorten(text, style.font ?? 'plain', box.width - 3);
    // In `got[123]` the index is the most useful part. A name that is cut to one letter is useless.
    const index = /\[\d+\]$/.exec(text)?.[0];
    return this.centred([text, index ?? (/^[ -~]?…$/.test(short) ? '' : short)], box, style);
  }

  /** Writes wrapped text at `y`, and moves on below it. */
  paragraph(text: string, style: TextStyle = {}, mostLines = 12): void {
    const font = style.font ?? 'plain';
    const height = LINE_HEIGHT + Math.max(0, FONTS[font].size - 12) * 2;
    for (const line of wrap(text, font, this.room, mostLines)) {
      this.text(line, [this.left, this.y + height / 2], style);
      this.y += height;
    }
  }

  /** Writes in a small font: on one line if it fits, or else each part on a new line. */
  remark(...parts: string[]): void {
    const line = parts.join(' · ');
    for (const text of textWidth(line, 'small') <= this.room ? [line] : parts)
      this.paragraph(text, { font: 'small', tone: 'dim' });
  }

  /** Places items of these widths from left to right in as many rows as they need, and moves on below them. */
  flow(widths: readonly number[], height: number, gap: number): Box[] {
    let x = this.left;
    const boxes = widths.map((wanted) => {
      const width = Math.min(wanted, this.room);
      if (x + width > this.right + 0.01) [x, this.y] = [this.left, this.y + height + Math.min(gap, 4)];
      x += width + gap;
      return { x: x - width - gap, y: this.y, width, height };
    });
    if (boxes.length > 0) this.y += height;
    return boxes;
  }

  isFree(box: Box): boolean {
    return box.x >= 1 && box.x + box.width <= this.width - 1 && !this.taken.some((other) => touches(box, other));
  }

  /** Keeps labels off a part of the drawing. */
  reserve(box: Box): void {
    this.taken.push(box);
  }

  spot(spot: Spot): void {
    this.spots.push(spot);
  }

  track(track: Track): void {
    this.tracks.push(track);
  }

  finish(zoom?: Zoom): Picture {
    const { id, title, width, spots, tracks } = this;
    const shapes = [...this.shapes, ...this.labels];
    return { id, title, width, height: Math.ceil(this.y + MARGIN), shapes, spots, tracks, zoom };
  }

  private add(tag: string, paint: Paint, attributes: Shape['attributes']): void {
    this.shapes.push({ tag, attributes: { class: paint, ...attributes } });
  }
}

export function polyline(points: readonly Point[]): string {
  return points.map(([x, y], index) => `${index === 0 ? 'M' : 'L'}${round(x)} ${round(y)}`).join('');
}

/** A rectangle as part of a path, for where there are thousands. */
export function outline({ x, y, width, height }: Box): string {
  return `M${round(x)} ${round(y)}h${round(width)}v${round(height)}h${-round(width)}z`;
}

export function grow({ x, y, width, height }: Box, by: number): Box {
  return { x: x - by, y: y - by, width: width + 2 * by, height: height + 2 * by };
}

function labelBox(text: string, [x, y]: Point, { font = 'plain', anchor = 'start' }: TextStyle): Box {
  const width = textWidth(text, font);
  const height = FONTS[font].size + 2;
  return { x: x - { start: 0, middle: width / 2, end: width }[anchor], y: y - height / 2, width, height };
}

function touches(a: Box, b: Box): boolean {
  return a.x < b.x + b.width + 2 && b.x < a.x + a.width + 2 && a.y < b.y + b.height && b.y < a.y + a.height;
}
