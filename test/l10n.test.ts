import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test, vi } from 'vitest';
import { t } from '../src/base/messages';
import { ROOT } from './support/cli';

/** The first argument of each `t(...)` in src/; `text` is undefined where that is no literal. */
function messagesInSource() {
  const messages = [];
  for (const file of readdirSync(join(ROOT, 'src'), { recursive: true })) {
    if (!file.endsWith('.ts')) continue;
    const visit = (node, deferred = false) => {
      if (ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === 't') {
        const text = ts.isStringLiteralLike(node.arguments[0]) ? node.arguments[0].text : undefined;
        messages.push({ file, text, deferred });
      }
      ts.forEachChild(node, (child) => visit(child, deferred || ts.isFunctionLike(node) || ts.isClassLike(node)));
    };
    visit(ts.createSourceFile(file, readFileSync(join(ROOT, 'src', file), 'utf8'), ts.ScriptTarget.Latest));
  }
  return messages;
}

const outlineLines = vi.hoisted(() => new Set());
vi.mock('../src/kernel/core/decision', async (original) => {
  const real = await original();
  const listing = (...args) => {
    const made = real.listing(...args);
    for (const line of made.text.split('\n')) outlineLines.add(line.trim());
    return made;
  };
  return { ...real, listing };
});
// An outline is made as its module loads, and the emulator loads them all.
await import('../src/runtime/targets/emulator');

const exampleComments = readdirSync(join(ROOT, 'examples'))
  .filter((name) => name.endsWith('.memlab'))
  .flatMap((name) => readFileSync(join(ROOT, 'examples', name), 'utf8').match(/(?<=\/\/ ).+/g) ?? []);

const messages = messagesInSource();
const folder = join(ROOT, 'l10n', 'zh-cn');
const translations = readdirSync(folder).flatMap((file) =>
  Object.entries(JSON.parse(readFileSync(join(folder, file), 'utf8'))).map(([text, chinese]) => ({
    file,
    text,
    chinese,
  })),
);
const show = ({ file, text }) => `${file}: ${text}`;
const placeholders = (text) => [...new Set(text.match(/\{\d+\}/g))].sort().join();

test('every message is a literal with a Chinese translation', () => {
  const translated = new Set(translations.map(({ text }) => text));
  expect(messages.length).toBeGreaterThan(0);
  expect(messages.filter(({ text }) => !translated.has(text)).map(show)).toEqual([]);
});

test('the words of the outlines and the comments of the examples have a Chinese translation', () => {
  const translated = new Set(translations.map(({ text }) => text));
  const withoutC = (line) => line.replace(/^\w+ \w+\(.*\) \{$|\b(return|else|goto|if|break|continue)\b/g, ';');
  const prose = [
    ...[...outlineLines].filter((line) => /\/\/|[a-z] [a-z]/i.test(withoutC(line))),
    ...exampleComments.filter((comment) => !/^".*"$/.test(comment)),
  ];
  expect(prose).toContain('take all of it out of the chain;');
  expect(prose.filter((text) => !translated.has(text))).toEqual([]);
});

test('no message is worded as its module loads, before the language is known', () => {
  expect(messages.filter(({ deferred }) => !deferred).map(show)).toEqual([]);
});

test('no translation is left over', () => {
  const used = new Set([...messages.map(({ text }) => text), ...outlineLines, ...exampleComments]);
  expect(translations.filter(({ text }) => !used.has(text)).map(show)).toEqual([]);
});

test('a translation has the placeholders of its message', () => {
  expect(translations.filter(({ text, chinese }) => placeholders(text) !== placeholders(chinese)).map(show)).toEqual(
    [],
  );
});

test('English chooses singular or plural by the count, however that is written', () => {
  const counts = [0, 1, 2, '0x1', '0x10', '1,000'];
  expect(counts.map((count) => t('{0} {0|byte is|bytes are} free', count))).toEqual([
    '0 bytes are free',
    '1 byte is free',
    '2 bytes are free',
    '0x1 byte is free',
    '0x10 bytes are free',
    '1,000 bytes are free',
  ]);
});

/** As in "malloc calls" and "no dPartition functions". */
const ALSO_AFTER_A_NAME = ['calls', 'sets', 'returns', 'functions'];

test('a noun that one message counts is never left plural after a number in another', () => {
  const plurals = messages.flatMap(({ text }) =>
    [...text.matchAll(/\} \{\d\|[^|]*\|(\w{2,}s)\b/g)].map(([, noun]) => noun),
  );
  const nouns = [...new Set(plurals)].filter((word) => !ALSO_AFTER_A_NAME.includes(word));
  const bare = new RegExp(`\\{\\d\\} (more |free |live )*(${nouns.join('|')})\\b`);
  expect(plurals).toContain('bytes');
  expect(messages.filter(({ text }) => bare.test(text)).map(show)).toEqual([]);
});
