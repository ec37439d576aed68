import { describe, expect, test } from 'vitest';
import { sharedClient } from './client';

const client = sharedClient({ initializationOptions: { suggestCommand: 'suggest' } });

async function labels(marked, context) {
  const items = await (await client.open(marked)).ask('completion', { context });
  return items.sort((a, b) => a.sortText.localeCompare(b.sortText)).map(({ label }) => label);
}

const FITS = ['"first"', '"next"', '"best"', '"worst"'];

describe('completion', () => {
  test.each([
    ['‸', ['malloc', 'PAGE_SIZE', 'expect', 'test'], []],
    ['let 大小 = 1\nlet b = mal‸', ['malloc', '大小'], ['b']],
    ['let a = 1\n{ let inner = 2 }\nprint(a + ‸\nlet later = 3', ['a'], ['inner', 'later']],
    ['function f(size) {\n  let x = 1\n  if (x > ‸\n}\nlet later = 3', ['size', 'x', 'later', 'f'], []],
    ['test "t" {\n  let own = 1\n  ‸', ['own'], []],
    ['test "t" { ‸; let own = 1 }\nlet setUp = 1', ['setUp'], ['own']],
    ['let a = malloc(\nlet b = 2\n‸', ['a', 'b'], ['size:']],
    ['for (let i = 0; i < ‸', ['i'], []],
    ['dPartitionInit(0, 64, ‸', ['fit:', 'align:', '"best"'], ['start:', 'size:']],
    ['dPartitionInit(malloc(8), 64, fit: "best", al‸)', ['align:'], ['fit:', '"best"']],
    ['dPartitionInit(0, 64, ‸, layout: "table")', ['fit:'], ['layout:']],
    ['dPartitionInit(0, 64,\n  ‸\nlet b = 2', ['fit:'], []],
    ['dPartitionInit(0, 64 + ‸', ['len'], ['fit:']],
    ['coremapInit(9, holes: [[1, ‸', ['len'], ['fit:']],
    ['function cut(from, count) {}\ncut(‸', ['from:', 'count:'], []],
    ['dPartitionInit（0，64，‸', ['fit:'], []],
  ])('%j offers %j and not %j', async (marked, offered, withheld) => {
    const found = await labels(marked);
    expect(found).toEqual(expect.arrayContaining(offered));
    expect(found.filter((label) => withheld.includes(label))).toEqual([]);
  });

  test.each([
    ['coremapInit(9, fit: "‸', FITS],
    ['coremapInit(9, fit: "b‸")', FITS],
    ['coremapInit（9，fit：“‸”）', FITS],
    ['pool("‸")', ['"kernel"', '"user"', '"kernelVirtual"', '"userVirtual"']],
    ['let m = memTest(0, 2)\nprint(m.‸', ['start', 'size']],
    ['expect pool("user").pa‸ == 1', ['start', 'pages', 'bitmap']],
    ['print("‸")', []],
    ['print(1) // ‸', []],
    ['/* ‸ */', []],
    ['let ‸', []],
    ['let ab‸ = 1', []],
    ['function f(a, ‸) {}', []],
    ['print(4‸)', []],
  ])('%j offers exactly %j', async (marked, expected) => {
    expect(await labels(marked)).toEqual(expected);
  });

  test("an argument's values come first", async () => {
    expect((await labels('coremapInit(9, fit: ‸')).slice(0, 4)).toEqual(FITS);
    expect((await labels('dPartitionInit(0, 64, align: ‸)')).slice(0, 2)).toEqual(['4', '8']);
    expect(await labels('expect error ‸')).toContain('"double-free"');
    expect(await labels('expect error "‸" {}')).toHaveLength(9);
  });

  test('typing a closing quote opens no list', async () => {
    expect(await labels('coremapInit(9, fit: "best"‸', { triggerKind: 2, triggerCharacter: '"' })).toEqual([]);
  });

  test.each([
    ['coremapInit(9, fit: "b‸")', '"best"', 'coremapInit(9, fit: "best")'],
    ['coremapInit(9, fit: "b‸)', '"best"', 'coremapInit(9, fit: "best")'],
    ['coremapInit(9, fit: be‸)', '"best"', 'coremapInit(9, fit: "best")'],
    ['coremapInit(9, f‸)', 'fit:', 'coremapInit(9, fit: )'],
    ['coremapInit(9, f‸: "best")', 'fit:', 'coremapInit(9, fit: "best")'],
    ['print(ma‸x)', 'malloc', 'print(malloc)'],
  ])('in %j, choosing %s gives %j', async (marked, label, result) => {
    const lab = await client.open(marked);
    const item = (await lab.ask('completion')).find((candidate) => candidate.label === label);
    expect(lab.edited([item.textEdit])).toBe(result);
    expect(item.command?.command).toBe(label === 'fit:' ? 'suggest' : undefined);
  });
});

describe('signature help', () => {
  test.each([
    ['dPartitionAlloc(‸', 'dPartitionAlloc', 'dp'],
    ['dPartitionInit(malloc(8), ‸', 'dPartitionInit', 'size'],
    ['dPartitionInit(malloc(‸), 8)', 'malloc', 'size'],
    ['dPartitionInit(0, 8, header: ‸)', 'dPartitionInit', 'header: 4'],
    ['dPartitionInit(0, 8, fit: "best", ‸)', 'dPartitionInit', 'align: 8'],
    ['coremapInit(9, holes: [[1, 2], [3, ‸]])', 'coremapInit', 'holes?'],
    ['printf("a, b", 1, 2, ‸)', 'printf', '...values'],
    ['function cut(from, count) {}\ncut(1,\n  ‸)', 'cut', 'count'],
  ])('%j shows %s at %s', async (marked, name, parameter) => {
    const { signatures, activeParameter } = await (await client.open(marked)).ask('signatureHelp');
    const [{ label, parameters }] = signatures;
    expect([label.split('(')[0], label.slice(...parameters[activeParameter].label)]).toEqual([name, parameter]);
  });

  test.each(['malloc(8)‸', 'malloc(8\n‸', 'if (‸', 'function malloc(‸', 'createTask(function () { ‸ })'])(
    '%j shows none',
    async (marked) => expect(await (await client.open(marked)).ask('signatureHelp')).toBeNull(),
  );
});
