import fc from 'fast-check';
import { expect, test } from 'vitest';
import { frame, PacketReader } from '../../src/backends/qemu/gdb/packets';

const latin1 = fc.uint8Array({ maxLength: 80 }).map((bytes) => Buffer.from(bytes).toString('latin1'));
const noise = fc.string({ unit: fc.constantFrom(...'$$##}}**+-0a~ \x03\x00\xff'), maxLength: 60 });
const raw = (body) =>
  `$${body}#${(Buffer.from(body, 'latin1').reduce((sum, byte) => sum + byte, 0) & 0xff).toString(16).padStart(2, '0')}`;
const read = (text) => new PacketReader().read(text);

function readInPieces(text, size) {
  const reader = new PacketReader();
  return Array.from({ length: Math.ceil(text.length / size) }, (_, at) =>
    reader.read(text.substr(at * size, size)),
  ).flat();
}

test('framing, checksums, escapes and runs', () => {
  expect(frame('OK')).toBe('$OK#9a');
  expect(read('+$OK#9A-$OK#00')).toEqual([{ kind: 'packet', body: 'OK' }, { kind: 'resend' }, { kind: 'garbled' }]);
  expect(read(raw('10* }]}\x03*"'))).toEqual([{ kind: 'packet', body: '10000}######' }]);
  for (const body of ['*!', '0*', '0*\x01', '0}']) expect(read(raw(body))).toEqual([{ kind: 'nonsense' }]);
});

test('any bytes survive the line, however it is cut', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(latin1, noise)), fc.integer({ min: 1, max: 50 }), (bodies, size) => {
      expect(readInPieces(bodies.map(frame).join('+'), size)).toEqual(bodies.map((body) => ({ kind: 'packet', body })));
    }),
  );
});

test('noise is read the same in pieces as whole', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(noise, latin1, noise.map(raw))), fc.integer({ min: 1, max: 9 }), (parts, size) => {
      expect(readInPieces(parts.join(''), size)).toEqual(read(parts.join('')));
    }),
    { numRuns: 2000 },
  );
});

test('a packet without an end, or one that expands without bound, is not kept', () => {
  expect(read(`$${'0'.repeat(2 << 20)}`)).toEqual([{ kind: 'nonsense' }]);
  expect(read(raw(`0${'*~'.repeat(100_000)}`))).toEqual([{ kind: 'nonsense' }]);
});
