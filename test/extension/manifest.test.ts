import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cli';

const read = (...path) => readFileSync(join(ROOT, ...path), 'utf8');
const manifest = read('package.json');
const { contributes } = JSON.parse(manifest);
const english = JSON.parse(read('package.nls.json'));
const chinese = JSON.parse(read('package.nls.zh-cn.json'));
const found = (text, pattern) => [...new Set([...text.matchAll(pattern)].map((match) => match[1]))].sort();

test('each text of the manifest is there in English and in Chinese, and none is left over', () => {
  const used = found(manifest, /"%([\w.]+)%"/g);
  expect(Object.keys(english).sort()).toEqual(used);
  expect(Object.keys(chinese).sort()).toEqual(used);
  expect(used.filter((key) => !/\p{Script=Han}/u.test(chinese[key]))).toEqual([]);
});

test("no title, name or description is written into the manifest, but the product's own name", () => {
  expect(found(manifest, /"(?:title|label|contents|altText|\w*[dD]escription)": "([^%].*)"/g)).toEqual(['Memory Lab']);
});

test('a translation links to the same commands', () => {
  for (const key of Object.keys(english)) {
    expect(found(chinese[key], /\(command:(.*?)\)/g)).toEqual(found(english[key], /\(command:(.*?)\)/g));
  }
});

test('menus, links and walkthrough steps name only declared commands', () => {
  const declared = contributes.commands.map(({ command }) => command);
  const named = found(
    JSON.stringify([contributes.menus, contributes.walkthroughs, english]),
    /ommand"?:"?(memory-lab\.\w+)/g,
  );
  expect(named.length).toBeGreaterThan(10);
  expect(named.filter((command) => !declared.includes(command))).toEqual([]);
});

test('every file that it names is there', () => {
  const files = found(manifest, /"(?:\.\/)?((?:media|syntaxes|dist)\/[^"]+)"/g);
  expect(files).toContain('media/activity.svg');
  expect(files.filter((file) => !existsSync(join(ROOT, file)))).toEqual([]);
});

test('launch.json is offered every option that the adapter takes', () => {
  const source = ts.createSourceFile(
    'requests.ts',
    read('src', 'debug', 'protocol', 'requests.ts'),
    ts.ScriptTarget.Latest,
  );
  const options = source.statements
    .find(({ name }) => name?.text === 'LaunchOptions')
    .members.map(({ name }) => name.text);
  const { launch, attach } = contributes.debuggers[0].configurationAttributes;
  const setByTheEditor = ['noDebug', 'views'];
  expect([...Object.keys({ ...launch.properties, ...attach.properties }), ...setByTheEditor].sort()).toEqual(
    options.sort(),
  );
});

test('each example has a title for "New Lab from Example"', () => {
  const labs = readdirSync(join(ROOT, 'examples')).filter((name) => name.endsWith('.memlab'));
  expect(labs).toContain('tour.memlab');
  expect(labs.filter((name) => !/^\/\/ \S/.test(read('examples', name)))).toEqual([]);
});
