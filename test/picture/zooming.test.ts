import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pan, wholeBytes, zoomAt, zoomToward } from '../../src/picture/webview/zooming';

const whole = { start: 0x1055b0, end: 0x8000000 };
const zoom = { whole, used: { start: 0x105ae0, end: 0x105c00 }, shown: whole, least: 4 };

test('zooming in from 127 MiB leads to what is in use, and ends at four bytes', () => {
  let span = whole;
  for (let clicks = 0; clicks < 30; clicks++) span = zoomToward(zoom, span, 2);
  expect(wholeBytes(span)).toEqual({ start: 0x105b6e, end: 0x105b72 });
});

test('no gesture leaves the allocator', () => {
  const share = fc.double({ min: 0, max: 1, noNaN: true });
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.integer({ min: -30, max: 30 }), share, share)), (gestures) => {
      let span = whole;
      for (const [power, at, by] of gestures) {
        span = pan(zoom, zoomAt(zoom, span, 1.7 ** power, span.start + at * (span.end - span.start), at), by * 4 - 2);
        const { start, end } = wholeBytes(span);
        expect([start >= whole.start, end <= whole.end, end - start >= 4]).toEqual([true, true, true]);
      }
    }),
  );
});
