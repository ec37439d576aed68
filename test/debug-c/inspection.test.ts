import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CodePlaces } from '../../src/debug/c/code-places';
import { damagedSections, survivesInspection } from './damage';
import { abortedIn, SAMPLE } from './stopped';

const lineOf = (text) => SAMPLE.split('\n').findIndex((line) => line.includes(text)) + 1;
const named = (rows, name) => rows.find((row) => row.name === name);

test('frames have their lines, and each its own variables', async () => {
  const { inspection, scope, value, path } = await abortedIn(SAMPLE);
  expect(await inspection.stackFrames()).toMatchObject([
    { id: 1, name: 'look', line: lineOf('abort()'), source: { path } },
    { id: 2, name: 'start', line: lineOf('return look') },
  ]);
  expect((await inspection.scopes(1)).map(({ name }) => name)).toEqual([
    'Locals',
    'Arguments',
    'Globals',
    'Allocators',
  ]);
  expect(await scope('Locals', 2)).toMatchObject([{ name: 'outer', value: '11', type: 'int' }]);
  expect([await value('count', 1), await value('count', 2)]).toEqual(['2', '7']);
  expect(named(await scope('Globals'), 'count')).toMatchObject({ value: '7', evaluateName: undefined });
  const locals = await scope('Locals');
  expect(named(locals, 'size')).toBeUndefined();
  expect(named(locals, 'self').type).toBe('int (*)(unsigned long, int)');
  expect(named(locals, 'name').value).toMatch(/^0x\w+ "first\\tfit"$/);
  expect(named(locals, 'raw').value).toMatch(/^0x\w+$/);
  expect(named(locals, 'none')).toMatchObject({ value: '0x0', variablesReference: 0 });
  await expect(inspection.scopes(3)).rejects.toThrow('there is no frame 3');
});

test("every row's expression gives the row's value", async () => {
  const { scope, children, value } = await abortedIn(SAMPLE);
  const seen = [];
  const visit = async (rows, depth) => {
    for (const row of rows.filter(({ evaluateName }) => evaluateName)) {
      seen.push(row.evaluateName);
      if (!/^[{(]/.test(row.value)) expect(await value(row.evaluateName), row.evaluateName).toBe(row.value);
      if (row.variablesReference && depth < 3) await visit(await children(row), depth + 1);
    }
  };
  await visit([...(await scope('Locals')), ...(await scope('Globals'))], 0);
  expect(seen).toEqual(expect.arrayContaining(['(*link)->size', 'grid[1][2]', 'first.next->size', 'flags.delta']));
});

test('a row says which bytes hold it, and what to store there for a new value', async () => {
  const { inspection, machine, value, file } = await abortedIn(SAMPLE);
  const assign = async (target, text) => {
    const { stored, encode } = await inspection.row(target, 1, 'auto');
    machine.write(stored.address, await encode(text));
  };
  const { address } = file.debugInfo.global('first');
  expect((await inspection.row('((EMB *)cur)->next', 1, 'auto')).stored).toMatchObject({
    address: address + 4,
    length: 4,
  });
  expect((await inspection.row('first', 1, 'auto')).pointee).toMatchObject({ address, length: 8 });
  await assign('flags.delta', '17');
  await assign('ratio', '1 / 4.0');
  await assign('big', '1ull << 60');
  await assign('none', '&second');
  expect(await Promise.all(['flags', 'ratio', 'big', 'none->size'].map((text) => value(text)))).toEqual([
    '{used: 1, delta: -15, wide: 0x123456789a}',
    '0.25',
    '0x1000000000000000',
    '32',
  ]);
});

test.for([
  ['1 + ((EMB *)cur)->', ['size', 'next', 'userData']],
  ['(int)first.next->ne', ['next']],
  ['none->next->s', ['size']],
  ['GET_S', ['GET_SIZE']],
  ['sizeof(struct fl', ['flags']],
  ['lin', ['link']],
  ['cur->', []],
])('after %s come %j', async ([text, labels]) => {
  const { inspection } = await abortedIn(SAMPLE);
  expect((await inspection.completions({ text, column: text.length + 1 })).map(({ label }) => label)).toEqual(labels);
});

test('a breakpoint moves to the next line with code, past the prologue', async () => {
  const { file, path } = await abortedIn(SAMPLE);
  const places = new CodePlaces(file);
  const first = places.line(path, lineOf('static int look'));
  expect(first).toEqual({ line: lineOf('EMB **link'), addresses: places.function('look') });
  expect(places.line(path, lineOf('EMB half')).line).toBe(lineOf('half.size = 1'));
  expect(places.line(path, 999)).toContain('Nothing runs');
  expect(places.line(`${path}x`, 1)).toContain('not part of the code');
  expect(places.function('lok')).toContain('Did you mean look?');
});

test('damaged debug information loses variables, and nothing else', async () => {
  const { file, machine } = await abortedIn(SAMPLE);
  const property = fc.asyncProperty(damagedSections(file.container), (container) =>
    survivesInspection(container, machine.frames(), machine.ram),
  );
  await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 50) });
});

test('a method sees its members, references and the names of classes', async () => {
  const text = `extern "C" void abort();
struct Base { int length = 8; };
class Pool : public Base {
public:
    Pool() : start(0x4000) {}
    int take(int &count) { abort(); return start + count; }
    int start;
};
extern "C" int start() { Pool pool; int wanted = 3; return pool.take(wanted); }
`;
  const { inspection, value } = await abortedIn(text, 32, 'sample.cpp');
  expect((await inspection.stackFrames()).map(({ name }) => name)).toEqual(['Pool::take', 'start']);
  const expressions = ['*this', 'length + count', 'sizeof(Pool)', '((Base *)this)->length'];
  expect(await Promise.all(expressions.map((each) => value(each)))).toEqual([
    '{length: 8, start: 0x4000}',
    '11',
    '8',
    '8',
  ]);
});
