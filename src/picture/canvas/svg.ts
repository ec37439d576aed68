import { escapeXml } from '../../base/markup';
import { round, type Picture, type Shape, type Spot } from './picture';
import { fileStyles, PATTERNS } from './theme';

export function markup({ tag, attributes, text = '', children = [] }: Shape): string {
  const pairs = Object.entries(attributes).map(([name, value]) => ` ${name}="${escapeXml(String(value))}"`);
  const content = escapeXml(text) + children.map(markup).join('');
  return `<${tag}${pairs.join('')}${content ? `>${content}</${tag}>` : '/>'}`;
}

/** The invisible rectangle that stands for a spot. */
export function spotShape({ box, kind, span }: Spot): Shape {
  const place = { x: round(box.x), y: round(box.y), width: round(box.width), height: round(box.height) };
  return { tag: 'rect', attributes: { class: 'spot', ...place, 'data-kind': kind, ...(span && spanData(span)) } };
}

/** A picture for a page that has `pageStyles` and `PATTERNS`. Its spots keep their details as tooltips. */
export function inlineSvg(picture: Picture): string {
  // A crowd (many blocks too small to draw) gets no tooltip: it would say little more than "zoom in", and there are
  // hundreds.
  const tooltips = picture.spots
    .filter(({ kind }) => kind !== 'crowd')
    .map((spot) => ({ ...spotShape(spot), children: [title(spot.details().join('\n'))] }));
  const attributes = { ...size(picture.width, picture.height), role: 'img', 'aria-label': picture.title };
  return markup({ tag: 'svg', attributes, children: [...picture.shapes, ...tooltips] });
}

/** One SVG file that holds these pictures, each under the one before. */
export function svgFile(pictures: readonly Picture[]): string {
  let height = 0;
  const groups = pictures.map((picture): Shape => {
    const attributes = { transform: `translate(0 ${height})` };
    height += picture.height;
    return { tag: 'g', attributes, children: picture.shapes };
  });
  const width = Math.max(1, ...pictures.map((picture) => picture.width));
  const children = [
    title(pictures.flatMap((picture) => picture.title || []).join('; ')),
    { tag: 'style', attributes: {}, text: fileStyles() },
    PATTERNS,
    { tag: 'rect', attributes: { class: 'paper', width, height } },
    ...groups,
  ];
  const attributes = { xmlns: 'http://www.w3.org/2000/svg', ...size(width, height) };
  return `<?xml version="1.0" encoding="UTF-8"?>\n${markup({ tag: 'svg', attributes, children })}\n`;
}

function spanData({ start, end }: NonNullable<Spot['span']>) {
  return { 'data-start': start, 'data-end': end };
}

function size(width: number, height: number) {
  return { width, height, viewBox: `0 0 ${width} ${height}` };
}

function title(text: string): Shape {
  return { tag: 'title', attributes: {}, text };
}
