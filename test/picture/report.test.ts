import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, memoryLab } from '../support/cli';

const LAB = `let dp = dPartitionInit(malloc(0x100), 0x100)
let a = dPartitionAlloc(dp, 0x10)
print("between")
dPartitionFree(dp, a)
`;
const BELADY = '1 2 3 4 1 2 5 1 2 3 4 5\n';

function report(
  content,
  args = [],
  { name = 'in.memlab', out = 'out.html', cwd = folderWith({ [name]: content }) } = {},
) {
  const result = memoryLab(['report', name, '-o', out, ...args], { cwd });
  return { ...result, cwd, text: existsSync(join(cwd, out)) ? readFileSync(join(cwd, out), 'utf8') : undefined };
}

const steps = (html) => html.split('<h2>Final state')[0].split('<h3>').slice(1);

test('each step has its call, its line, its explanation and its picture', () => {
  const { status, text } = report(LAB);
  expect(status).toBe(0);
  expect(steps(text)).toHaveLength(4);
  const free = steps(text)[3];
  expect(free).toMatch(
    /^Step 4 <code>dPartitionFree\(0x105af0, 0x105afc\) = 1<[^]*Line 4:[^]*<li>[^<]*merge[^]*<svg[^]*a was here/,
  );
  expect(free).not.toContain('between');
  expect(text).toMatch(/<h2>Timeline[^]*<h2>Output[^]*between/);
  expect(text).not.toContain('summarised');
});

test("the page needs nothing else, and a lab's strings and file name stay text", () => {
  const markup = '</pre></svg><script>alert(1)</script><img src=//x>';
  const { text } = report(`test "${markup}" { print("${markup}"); malloc(1) }`, ['--name', markup]);
  expect(text).not.toMatch(/<(script|img|link|a|iframe)\b/);
  expect(text.split('&lt;script&gt;').length).toBeGreaterThan(4);
  const hash = createHash('sha256')
    .update(/<style>([^]*)<\/style>/.exec(text)[1])
    .digest('base64');
  expect(text).toContain(`default-src 'none'; style-src 'sha256-${hash}'`);
});

test('Markdown links to its SVG files, keeps text as text, and clears only its own leftovers', () => {
  const out = '报告 (1).md';
  const { text, cwd } = report(`${LAB}test "<b>*x*</b> [y](z)" { print("\`\`\`") }`, [], { out });
  const folder = join(cwd, '报告 (1)-pictures');
  const links = [...text.matchAll(/^!\[.*\]\((\S+)\)$/gm)].map(([, link]) => join(cwd, decodeURIComponent(link)));
  expect(links).toEqual(readdirSync(folder).map((file) => join(folder, file)));
  expect(readFileSync(links[2], 'utf8')).toMatch(/^<\?xml[^]*new block/);
  expect(text).toContain(String.raw`\<b>\*x\*\</b> \[y]\(z)`);
  expect(text).toMatch(/^````text\n[^]*^```\n````$/m);

  writeFileSync(join(folder, 'mine.svg'), '');
  report('', ['--steps', '0'], { out, cwd });
  expect(readdirSync(folder)).toContain('mine.svg');
  expect(readdirSync(folder).length).toBeLessThan(links.length);
});

test('a long run is summarised and says so, but a late error is still drawn', () => {
  const lab =
    'for (let i = 0; i < 100000; i++) { free(malloc(8 + i % 90)); print(i) }\nlet p = malloc(8); free(p); free(p)';
  const { status, stderr, text } = report(lab, ['--steps', '5']);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/in\.memlab:2:\d+: error double-free/)]);
  expect(text).toContain('summarised. The first 5 of its 200003 calls');
  expect(steps(text).map((step) => /^Step (\d+)/.exec(step)[1])).toEqual(['1', '2', '3', '4', '5', '200003']);
  expect(text).toContain('<td>free</td><td>100002</td><td>1</td>');
  expect(text).toMatch(/more lines …\n[^]*\n99999</);
  expect(text.length).toBeLessThan(300_000);
});

test('an error after many notes is still listed', () => {
  const { text } = report('for (let i = 0; i < 500; i++) malloc(1G)\nexpect 1 == 2');
  expect(text).toMatch(/error expect: [^]*and 300 more/);
});

test.each([
  ['m 100\nm 50\nf 100 0\n', ['--fit', 'best'], /coremap · best fit[^]*lfree\(100, 0\)/],
  ['20000\n2\n3\n1\na 0 100\na 1 8\nf 0\n', [], /#0 was here/],
  [BELADY, ['--policy', 'fifo', '--frames', '4'], /fifo with 4 frames: 10 faults in 12 references[^]*next victim/],
  ['00001000 R\n00802000 W\n', ['--policy', 'clock'], /0x802[^]*hand/],
  ['boot(kernel: "paged")\nallocatePages(USER, 1)', [], /Page walk: 0x08048000 → 0x04070000/],
])('it takes every kind of input, with the options of run (%#)', (content, args, wanted) => {
  const { status, text } = report(content, args, { name: 'input' });
  expect([status, text]).toEqual([0, expect.stringMatching(wanted)]);
});

test('standard input can be compared too, with JSON and in Chinese', () => {
  const cwd = folderWith();
  const args = ['report', '-', '-o', 'r.html', '--compare', '--json', '--lang', 'zh-cn'];
  const { stdout } = memoryLab(args, { cwd, input: BELADY });
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, references: 12, faults: 10, report: 'r.html' });
  expect(readFileSync(join(cwd, 'r.html'), 'utf8')).toMatch(/lang="zh-CN"[^]*Belady 异常/);
});

test.each([
  ['let = 1', [], 'old.html', /in\.memlab:1:5: error/],
  ['malloc(8); print(1 / 0)', [], 'old.html', /in\.memlab:1:\d+: error/],
  ['while (true) malloc(0)', ['--timeout', '0.2'], 'old.html', /in\.memlab:1:\d+: error/],
  [LAB, ['--steps', 'many'], 'old.html', /--steps needs a number/],
  [LAB, [], 'out.pdf', /must end in \.html or \.md/],
  [LAB, [], 'missing/out.html', /cannot write .*no such file or folder/],
])('an unusable call exits 2 and writes nothing (%#)', (content, args, out, message) => {
  const cwd = folderWith({ 'in.memlab': content, 'old.html': 'old' });
  const { status, stderr } = report(content, args, { out, cwd });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect([readdirSync(cwd), readFileSync(join(cwd, 'old.html'), 'utf8')]).toEqual([['in.memlab', 'old.html'], 'old']);
});

test('it does not write over its input', () => {
  const { status, text } = report(LAB, [], { name: 'lab.md', out: 'lab.md' });
  expect([status, text]).toEqual([2, LAB]);
});
