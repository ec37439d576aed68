import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import stringWidth from 'string-width';
import { afterEach, describe, expect, test } from 'vitest';
import chinese from '../../l10n/zh-cn/exercises.json';
import { useBundle } from '../../src/base/messages';
import { TOPIC_NAMES } from '../../src/exercises/choice';
import { writeExercise } from '../../src/exercises/write';
import { checkedLab } from '../../src/language/analyse';
import { folderWith, memoryLab } from '../support/cli';
import { stoppedAt } from '../support/debugger';
import { runLab } from '../support/lab';
import { rounds } from '../support/rounds';
import { solveOnPaper } from './on-paper';

const ANSWER = /(?<=let answer = ).*/g;
const answersIn = (lab) => lab.match(ANSWER).map((text) => JSON.parse(text.replace(/0x\w+/g, Number)));
const solved = (topic, seed) => writeExercise(topic, seed, { solved: true });

/** What the seeds give. Teachers hand out seeds, so these must never change. */
const PINNED_SEEDS = [0, 1, 2, 3, 7, 42, 9999, 202_600_123_456];
const PINNED = {
  fits: '6f23338efccbaa81',
  buddy: '34440555eaede6de',
  replacement: '15eff1b54655c774',
  translation: '5b8f6cf32085317f',
  segments: 'd42337f6e3b57862',
};

afterEach(() => useBundle(undefined));

describe.each(TOPIC_NAMES)('%s', (topic) => {
  test('a seed gives the problem that it has always given', async () => {
    const labs = await Promise.all(PINNED_SEEDS.map((seed) => solved(topic, seed)));
    // The tables and the answers, but not the wording.
    const problems = labs.map((lab) => [lab.match(/(?<=^\/\/ {3}.*)\b\d\w*/gm), answersIn(lab)]);
    expect(createHash('sha256').update(JSON.stringify(problems)).digest('hex').slice(0, 16)).toBe(PINNED[topic]);
  });

  test('the wording alone leads to the answers', async () => {
    for (let seed = 0; seed < rounds(80); seed++) {
      const lab = await solved(topic, seed);
      expect(solveOnPaper(topic, lab), `seed ${seed}`).toEqual(answersIn(lab));
    }
  });

  test('the solved lab passes; blanks and wrong answers fail, and show nothing of the right ones', async () => {
    const [blank, right] = [await writeExercise(topic, 5), await solved(topic, 5)];
    expect([checkedLab(blank).warnings, checkedLab(right).warnings]).toEqual([[], []]);
    expect(await runLab(right)).toMatchObject({ ok: true, problems: [] });
    for (const [lab, message] of [
      [blank, /^not answered yet$/],
      [blank.replace(ANSWER, (form) => form.replaceAll('___', '-5')), /^the (first item|answer) is wrong$/],
    ]) {
      const { problems, output, tests } = await runLab(lab);
      const site = expect.any(Object);
      const fault = { severity: 'error', kind: 'answer', message: expect.stringMatching(message), site };
      expect(problems).toEqual(tests.map(() => fault));
      expect(output).toBe('');
    }
  });

  test('Chinese has the same problem, in comments that fit the editor', async () => {
    const english = await solved(topic, 5);
    useBundle(chinese);
    const lab = await solved(topic, 5);
    expect([answersIn(lab), (await runLab(lab)).ok]).toEqual([answersIn(english), true]);
    expect(lab).toContain('test "第 1 题"');
    const comments = `${lab}${english}`.match(/^\/\/.*/gm);
    expect(comments.filter((line) => stringWidth(line) > 80 || /^\/\/ [，。；：？）]/.test(line))).toEqual([]);
  });
});

test.each([
  ['"?"', 'not answered yet'],
  ['[1, "?", "?"]', 'item 2 is not answered yet'],
  ['[1, 3, 3]', 'item 2 is wrong; the items before it are right'],
  ['[1, "2"]', 'item 2: the answer must be one number, without quotes or brackets'],
  ['[1, 2, 3]', 'item 3: the answer must be a list, in [ ]'],
  ['[1, 2]', 'the list is too short; its items so far are right'],
  ['[1, 2, [3, 4], 5]', 'the list is too long'],
  ['1', 'the answer must be a list, in [ ]'],
])('the answer %s is told: %s', async (answer, message) => {
  expect((await runLab(`mark(${answer}, [1, 2, [3, 4]])`)).errors).toMatchObject([{ message, site: { line: 1 } }]);
});

test('Step Into goes from a question to the decisions that solve it, in the radix of the problem', async () => {
  const text = await writeExercise('fits', 7);
  const lab = await stoppedAt(text.split('\n').indexOf('  mark(answer, place("best"))') + 1, text);
  for (let steps = 0; steps < 20 && !lab.frames[0].name.startsWith('lmalloc'); steps++) await lab.go('stepIn');
  expect([lab.frames[0].name, lab.state.decision]).toEqual(['lmalloc(85)', expect.stringContaining('hole at 120')]);
});

test('allowError lasts to the end of its test, and needs a real kind', async () => {
  const { tests } = await runLab(`let p = malloc(8); free(p)
    test "allowed" { allowError("double-free"); free(p); expect lastError() == "double-free" }
    test "not allowed" { free(p) }`);
  expect(tests.map(({ ok }) => ok)).toEqual([true, false]);
  await expect(runLab('allowError("oops")')).rejects.toThrow('no such kind of error');
});

test('the command writes a new file, names the seed that it chose, and keeps an old file', () => {
  const cwd = folderWith();
  const [, seed] = /seed (\d+)/.exec(memoryLab(['exercise', 'Buddy', '-o', 'a.memlab'], { cwd }).stdout);
  const again = memoryLab(['exercise', 'buddy', '--answers', '-o', 'a.memlab'], { cwd });
  expect(again).toMatchObject({ status: 2, stderr: expect.stringContaining('exists already') });
  const { lab } = JSON.parse(memoryLab(['exercise', 'buddy', '--seed', seed, '--json']).stdout);
  expect(readFileSync(join(cwd, 'a.memlab'), 'utf8')).toBe(lab);
});

test.each([
  [['paging'], 'the topics are fits, buddy'],
  [['fits', '--seed', '1.5'], 'a seed is a whole number'],
])('exercise %j is refused', (args, message) => {
  expect(memoryLab(['exercise', ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
