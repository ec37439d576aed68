import fc from 'fast-check';
import { afterEach, expect, test } from 'vitest';
import { useBundle } from '../../src/base/messages';
import { svgFile } from '../../src/picture/canvas/svg';
import { textWidth, wrap } from '../../src/picture/canvas/text';
import { CHINESE, gallery } from './gallery';
import { labels } from './scenes';
import { rounds } from '../support/rounds';

const pictures = await gallery();

/** The canvas drops a label that has no room. These must find room at any width. */
const ESSENTIAL = {
  partition: ['b', 'd', '0x1b', '0x14', '0x34', '0x78', '0x105af8', '0x105b30', '0x105b78', 'NULL', 'EMB'],
  names: ['WWWWWW', '0x100000', 'c'],
  fixed: ['b', 'c', 'EEB', '0x105b9c'],
  coremap: ['b', 'd', '100', '470', '530'],
  buddy: ['a', 'b', 'c', 'd', '1M', '64K'],
  walk: ['CR3', '1100000000', '101010111100', '[768]', '0x00201007', '0x00201abc'],
  clock: ['0x8050', '0x8049', 'U=1 D=0'],
  timeline: ['a', 'b', '100%'],
  fits: ['100.0%', '987654321'],
  policies: ['enhanced-clock', '12'],
};

afterEach(() => useBundle(undefined));

function boxes(picture) {
  return picture.shapes
    .filter(({ tag }) => tag === 'text')
    .map(({ text, attributes: { x, y, class: style, 'text-anchor': anchor } }) => {
      const width = textWidth(text, style.split(' ')[0]);
      const left = x - ({ middle: width / 2, end: width }[anchor] ?? 0);
      return { text, left, right: left + width, top: y - 10, bottom: y + 2 };
    });
}

test.each([undefined, CHINESE])(
  'at any width labels stay inside and apart, and the essential ones stay (%#)',
  (bundle) => {
    useBundle(bundle);
    const check = (width) => {
      const faults = [];
      for (const [name, draw] of Object.entries(pictures)) {
        const drawn = draw(width);
        const written = drawn.flatMap(labels);
        for (const text of ESSENTIAL[name] ?? []) if (!written.includes(text)) faults.push(`${name} lacks ${text}`);
        for (const picture of drawn) {
          boxes(picture).forEach((a, index, all) => {
            const over = (b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
            const outside = a.left < 0 || a.right > picture.width || a.top < 0 || a.bottom > picture.height;
            if (outside || all.slice(index + 1).some(over)) faults.push(`${name}: ${a.text}`);
          });
        }
      }
      expect(faults).toEqual([]);
    };
    fc.assert(fc.property(fc.integer({ min: 240, max: 1400 }), check), {
      numRuns: rounds(15),
      endOnFailure: true,
      examples: [[240], [640]],
    });
  },
);

test('wrapping loses no character and fills no line past its room', () => {
  const text = fc.string({ unit: fc.constantFrom(...'aW1 ，。（）“空闲😀_'), maxLength: 80 });
  fc.assert(
    fc.property(text, fc.integer({ min: 40, max: 400 }), (sentence, room) => {
      const lines = wrap(sentence, 'plain', room, 100);
      expect(lines.join('').replaceAll(' ', '')).toBe(sentence.replaceAll(' ', ''));
      for (const line of lines) expect(textWidth(line, 'plain')).toBeLessThanOrEqual(room + 1e-9);
    }),
  );
});

test('a saved picture stands alone: its own colours, its own patterns, no variable and no link', () => {
  const svg = svgFile([...pictures.partition(700), ...pictures.walk(700)]);
  expect(svg).toMatch(/\.payload\{fill:#[\da-f]{6}/);
  for (const [, id] of svg.matchAll(/url\(#(\w+)\)/g)) expect(svg).toContain(`id="${id}"`);
  expect(svg).not.toMatch(/var\(|href|<script/);
});
