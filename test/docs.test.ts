import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkedLab } from '../src/language/analyse';
import { memoryLab, ROOT } from './support/cli';
import { runLab } from './support/lab';

const inFolder = (folder, pattern) =>
  readdirSync(join(ROOT, folder))
    .filter((file) => pattern.test(file))
    .map((file) => join(folder, file));
const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const PAGES = [...inFolder('.', /\.md$/), ...inFolder('docs', /\.md$/)];

async function expectToPass(text) {
  expect(checkedLab(text).warnings).toEqual([]);
  expect((await runLab(text)).errors).toEqual([]);
}

describe('every lab in the docs passes', () => {
  const labs = PAGES.flatMap((page) =>
    [...read(page).matchAll(/^```memlab\n([^]*?)^```/gm)].map(({ 1: text, index, input }) => [
      `${page}:${input.slice(0, index).split('\n').length}`,
      text,
    ]),
  );
  test.each(labs)('%s', (_, text) => expectToPass(text));
});

describe('every example runs', () => {
  test.each(inFolder('examples', /\.memlab$/))('%s', (file) => expectToPass(read(file)));

  test.each(inFolder(join('examples', 'traces'), /./))('%s', (file) => {
    expect(memoryLab(['run', join(ROOT, file)])).toMatchObject({ status: 0, stdout: expect.stringMatching(/\d/) });
  });
});

/** GitHub's anchor for each heading. */
function anchors(page) {
  const headings = read(page).matchAll(/^#+ (.*)/gm);
  return [...headings].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const prose = read(page).replace(/^```[^]*?^```|`[^`\n]*`/gm, '');
  const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchors(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
