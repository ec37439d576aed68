import { expect, test } from 'vitest';
import { ENGLISH, memoryLab } from '../support/cli';

/** The larger young space only saves time. */
const SMALL_HEAP = { ...ENGLISH, NODE_OPTIONS: '--max-old-space-size=1024 --max-semi-space-size=64' };

test.each([
  ['let s = "x"\nwhile (true) { s += s }', /:2:16: error: a string may have at most/],
  ['printf("%99999999999d", 1)', /:1:1: error: a string may have at most/],
  [
    'let a = [1]\nfor (let i = 0; i < 60; i++) { a = [a, a] }\nexpect a == a\nprint(a)',
    /:4:1: error: a string may have at most/,
  ],
  ['let xs = []\nwhile (true) { push(xs, 1) }', /:2:16: error: a list may have at most/],
  ['let xs = []\nwhile (true) { xs = [xs, 1, 2, 3] }', /:2:\d+: error: a lab's lists and strings may hold at most/],
  ['let f = 0\nwhile (true) { let g = f; f = function () { return g } }', /:2:\d+: error: a lab's lists and strings/],
  [
    'let s = hex(1)\nfor (let i = 0; i < 19; i++) { s += s }\nlet xs = []\nwhile (true) { push(xs, s + len(xs)) }',
    /:4:\d+: error: a lab's lists/,
  ],
  ['while (true) { printf("%1000000d", 1) }', /:1:16: error: a run may print at most/],
  ['while (true) { malloc(1) }', /:1:16: error: .*live blocks/],
  ['boot(ram: 1024G)', /:1:1: error: /],
])('%j is refused at its place', (lab, message) => {
  const { status, stderr } = memoryLab(['run', '-'], {
    input: lab,
    env: SMALL_HEAP,
    stdio: ['pipe', 'ignore', 'pipe'],
  });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(2);
});
