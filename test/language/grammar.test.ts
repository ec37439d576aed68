import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';
import { analyse } from '../../src/language/analyse';
import { BUILTINS, CONSTANTS, ERROR_KINDS } from '../../src/language/catalogue';
import { KEYWORDS } from '../../src/language/parser/token';
import { ROOT } from '../support/cli';
import { runLab } from '../support/lab';

const readJson = (name) => JSON.parse(readFileSync(join(ROOT, 'syntaxes', name), 'utf8'));

await oniguruma.loadWASM(readFileSync(join(ROOT, 'node_modules/vscode-oniguruma/release/onig.wasm')));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => readJson('memory-lab.tmLanguage.json'),
}).loadGrammar('source.memlab');

/** The innermost scope where `part` last occurs in `text`. */
function scopeOf(text, part) {
  let state = textmate.INITIAL;
  let scope;
  for (const line of text.split('\n')) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const at = line.lastIndexOf(part);
    if (at >= 0) scope = tokens.find(({ endIndex }) => endIndex > at).scopes.at(-1);
  }
  return scope.replace('.memlab', '');
}

test.each([
  ['a // malloc(', 'malloc', 'comment.line.double-slash'],
  ['a # b', 'b', 'comment.line.number-sign'],
  ['/* a\nb */ c', 'b', 'comment.block'],
  ['/* a\nb */ c', 'c', 'variable.other'],
  ['"a // b"', 'b', 'string.quoted.double'],
  ['"a\\"b"', '\\"', 'constant.character.escape'],
  ['"%08x"', '%', 'constant.other.placeholder'],
  ['"他说“好”了" + b', '了', 'string.quoted.double'],
  ['print（“好”，b）', '好', 'string.quoted.double'],
  ['print（“好”，b）', 'b', 'variable.other'],
  ['print（“好”，b）', 'print', 'support.function'],
  ['"open\nb', 'b', 'variable.other'],
  ['4KiB', 'iB', 'constant.numeric'],
  ['块1', '1', 'variable.other'],
  ['test "t" {', 'test', 'keyword.control.test'],
  ['test = 1', 'test', 'variable.other'],
  ['expect error "overflow" {', 'error', 'keyword.control.test'],
  ['expect error == 1', 'error', 'variable.other'],
  ['for (let x of xs)', 'of', 'keyword.control'],
  ['function 分配(n)', '分配', 'entity.name.function'],
  ['mymalloc(8)', 'malloc', 'entity.name.function'],
  ['f(1, holes: h)', 'holes', 'variable.parameter'],
  ['s.free', 'free', 'variable.other.property'],
  ['iffy', 'if', 'variable.other'],
  ['a <<= 1', '<<=', 'keyword.operator'],
])('in %j, %s is %s', (text, part, scope) => {
  expect(scopeOf(text, part)).toBe(scope);
});

test('every built-in, constant and keyword is coloured', () => {
  for (const name of BUILTINS.keys()) expect(scopeOf(`${name}()`, name), name).toBe('support.function');
  for (const name of CONSTANTS.keys()) expect(scopeOf(name, name), name).toBe('support.constant');
  for (const word of KEYWORDS) expect(scopeOf(word, word), word).toMatch(/^(keyword|storage|constant\.language)/);
});

test('the grammar and the reference are current', () => {
  const { status, stderr } = spawnSync(process.execPath, [join(ROOT, 'scripts', 'generate.mjs'), '--check'], {
    encoding: 'utf8',
  });
  expect([stderr, status]).toEqual(['', 0]);
});

test("each built-in's example calls it rightly", () => {
  for (const { name, example } of BUILTINS.values()) {
    const outer = (example.match(/\w+/g) ?? []).filter((word) => !BUILTINS.has(word));
    const { diagnostics, builtinCalls } = analyse(example, { outer });
    expect(diagnostics, example).toEqual([]);
    expect(builtinCalls.map(({ builtin }) => builtin.name)).toContain(name);
  }
});

const snippets = readJson('snippets.json');

test.each(Object.entries(snippets))('the snippet "%s" runs with its defaults', async (_, { prefix, body }) => {
  const values = { 0: prefix === 'expecterror' ? 'let p = malloc(8); free(p); free(p)' : '' };
  const text = body
    .join('\n')
    .replace(/\$\{(\d)[:|]((?<=:)[^}]*|[^,]*)[^}]*\}|\$(\d)/g, (_, field, value, mirror) =>
      field ? (values[field] = value) : (values[mirror] ?? ''),
    );
  expect((await runLab(text)).ok).toBe(true);
});

test('the snippet for expect error offers every kind', () => {
  const [, kinds] = /\|(.*)\|/.exec(snippets['Expect a memory error'].body[0]);
  expect(kinds.split(',').sort()).toEqual(ERROR_KINDS.toSorted());
});
