import fc from 'fast-check';
import { expect, test } from 'vitest';
import { plainName } from '../../src/debug-info/plain-name';
import { newLines } from '../../src/backends/qemu/screen';

test.for([
  ['_ZN13MemoryManager12releasePagesE15AddressPoolTypeii', 'MemoryManager::releasePages'],
  ['_ZNK6BitMap3getEi', 'BitMap::get'],
  ['_ZN6BitMapC1Ev', 'BitMap::BitMap'],
  ['_ZN2os4LockD2Ev', 'os::Lock::~Lock'],
  ['_Z12first_threadPv', 'first_thread'],
  ['_ZL5mergem', 'merge'],
  ['_ZN4ListIiE4pushEi', '_ZN4ListIiE4pushEi'],
  ['_ZN99cut', '_ZN99cut'],
  ['malloc', 'malloc'],
])('%s is %s', ([mangled, plain]) => {
  expect(plainName(mangled)).toBe(plain);
});

test('every line of a scrolling screen is told once, however often it is looked at', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 0, max: 25 })), (bursts) => {
      const [printed, told] = [[], []];
      for (const count of bursts) {
        const before = printed.slice(-25);
        for (let line = 0; line < count; line++) printed.push(`line ${printed.length}.`);
        told.push(...newLines(before, printed.slice(-25)));
      }
      expect(told).toEqual(printed);
    }),
  );
  expect(newLines(['a', '> '], ['a', '> ls', 'b'])).toEqual(['> ls', 'b']);
});
