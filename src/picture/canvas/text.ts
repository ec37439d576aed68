/** Text is laid out without a browser, so widths are estimates that hold for the widest common fonts. */

export const FONTS = {
  title: { size: 14, widen: 1.14 },
  strong: { size: 12, widen: 1.14 },
  plain: { size: 12, widen: 1 },
  small: { size: 11, widen: 1 },
  code: { size: 11, widen: 1 },
  large: { size: 14, widen: 1 },
} as const;

export type Font = keyof typeof FONTS;

export const LINE_HEIGHT = 17;

/** In em. */
const MONOSPACE = 0.61;
const PROPORTIONAL: readonly (readonly [RegExp, number])[] = [
  [/[ijl'.,:; IJ|/\\]/, 0.34],
  [/[ftr()[\]!-]/, 0.42],
  [/[mwMW@%]/, 1],
  [/[a-z0-9_]/, 0.64],
  [/[A-Z]/, 0.79],
];
const ASCII_WIDTHS = Array.from(
  { length: 128 },
  (_, code) => PROPORTIONAL.find(([letters]) => letters.test(String.fromCharCode(code)))?.[1] ?? 0.84,
);
const SQUARE = /[\u0080-\u052f\u2010-\u2027\u2190-\u2193\u3000-\u9fff\uff00-\uffef]/;
/** A word, or one Chinese character, with the punctuation and spaces that must not begin a line. */
const UNBREAKABLE = /(?:[（“]?[\u3400-\u9fff]|[^\s\u3400-\u9fff，。；：、）]+|\S)[，。；：、）”]*\s*/gu;

export function textWidth(text: string, font: Font): number {
  const monospace = font === 'code' || font === 'large';
  let width = 0;
  for (const character of text) {
    const ascii = ASCII_WIDTHS[character.charCodeAt(0)];
    if (ascii !== undefined) width += monospace ? MONOSPACE : ascii * FONTS[font].widen;
    else width += SQUARE.test(character) ? 1.05 : 1.5;
  }
  return width * FONTS[font].size;
}

/** `text`, or as much of it as fits before an ellipsis; empty if nothing does. */
export function shorten(text: string, font: Font, room: number): string {
  if (textWidth(text, font) <= room) return text;
  const kept = prefix(text, font, room - textWidth('…', font));
  return kept && `${kept}…`;
}

/** Breaks `text` into at most `most` lines; the last one is shortened if necessary. */
export function wrap(text: string, font: Font, room: number, most: number): string[] {
  const lines: string[] = [];
  let rest = text.replace(/\s+/g, ' ').trim();
  while (lines.length < most - 1 && textWidth(rest, font) > room) {
    let line = '';
    for (const [word] of rest.matchAll(UNBREAKABLE)) {
      if (textWidth((line + word).trimEnd(), font) > room) break;
      line += word;
    }
    line ||= prefix(rest, font, room);
    lines.push(line.trimEnd());
    rest = rest.slice(line.length);
  }
  return [...lines, shorten(rest, font, room)];
}

function prefix(text: string, font: Font, room: number): string {
  let kept = '';
  for (const character of text) {
    room -= textWidth(character, font);
    if (room < 0) break;
    kept += character;
  }
  return kept;
}
