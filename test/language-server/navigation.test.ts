import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { damagedLabs } from '../language/generators';
import { rounds } from '../support/rounds';
import { Client, sharedClient } from './client';

const client = sharedClient();
const place = ({ range: { start } }) => `${start.line + 1}:${start.character + 1}`;

describe('a client that prefers plain text', () => {
  const documentationFormat = ['plaintext'];
  const textDocument = {
    hover: { contentFormat: ['plaintext', 'markdown'] },
    completion: { completionItem: { documentationFormat } },
    signatureHelp: { signatureInformation: { documentationFormat } },
  };
  const plain = sharedClient({ capabilities: { textDocument } });

  test.each([
    ['print(‸4K)', '0x1000 = 4096 = 4 KiB\n\nPDE 0 (0x0) · PTE 1 (0x1) · offset 0 (0x0)'],
    ['// A **b** `c` \\d\nlet s = "```**\\n"\nprint(‸s)', 'let s = "```**\\n"\n\nA **b** `c` \\d'],
  ])('gets the hover of %j without marks, and with its own text whole', async (marked, value) => {
    expect((await (await plain.open(marked)).ask('hover')).contents).toEqual({ kind: 'plaintext', value });
  });

  test('gets completions and signatures without marks', async () => {
    const lab = await plain.open('dPartitionInit(1, 2, ‸');
    const { parameters } = (await lab.ask('signatureHelp')).signatures[0];
    const shown = JSON.stringify([...(await lab.ask('completion')), ...parameters].map((one) => one.documentation));
    expect(shown).toContain('Example: malloc(0x100)');
    expect(shown).not.toMatch(/markdown|`/);
  });
});

describe('hover', () => {
  test.each([
    [
      'print(0xC01‸64abc)',
      ['`0xc0164abc` = `3222686396`', '**PDE** 768 (0x300) · **PTE** 356 (0x164) · **offset** 2748 (0xabc)'],
    ],
    ['print(‸4K)', ['`0x1000` = `4096` = 4 KiB', '**PTE** 1 (0x1)']],
    ['mal‸loc(', ['malloc(size)', 'Example: `malloc(0x100)`', '`flat`']],
    ['coremapInit(9, f‸it: "best")', ['`"worst"`']],
    ['print(PAGE_‸SIZE)', ['PAGE_SIZE = 4096']],
    ['// Cuts a *block*.\nfunction cut(a, b) {}\nc‸ut(1, 2)', ['function cut(a, b)', 'Cuts a \\*block\\*']],
    ['let size = 0x20\nprint(si‸ze)', ['let size = 0x20', '`32`']],
    ['let malloc = "```"\nprint(mal‸loc)', ['````memory-lab\nlet malloc = "```"\n````']],
    ['expect error "double‸-free" {}', ['already free']],
    ['te‸st "t" {}', ['fresh machine']],
  ])('%j', async (marked, parts) => {
    const { contents } = await (await client.open(marked)).ask('hover');
    for (const part of parts) expect(contents.value).toContain(part);
  });

  test.each(['print("mal‸loc")', '// mal‸loc', 'print(stats(heap()).fr‸ee)', 'print(1 ‸+ 2)'])(
    '%j has none',
    async (marked) => {
      expect(await (await client.open(marked)).ask('hover')).toBeNull();
    },
  );
});

describe('definition and references', () => {
  test.each([
    ['let a = 1\n{ let a = 2; print(‸a) }', '2:7'],
    ['let a = 1\n{ let a = ‸a + 1 }', '1:5'],
    ['f‸()\nfunction f() {}', '2:10'],
    ['function f() { return la‸te }\nlet late = 1', '2:5'],
    ['function f(size) {}\nf(si‸ze: 1)', '1:12'],
    ['let a = malloc(8 +\nlet b = (\nfree(‸a, ', '1:5'],
  ])('in %j it is at %s', async (marked, expected) => {
    expect(place(await (await client.open(marked)).ask('definition'))).toBe(expected);
  });

  test('references leave out namesakes, fields and strings', async () => {
    const lab = await client.open(
      'let si‸ze = 1\nfunction f(size) { size++ }\nsize += memTest(0, 2).size\nprint("size", size)',
    );
    const found = async (includeDeclaration) =>
      (await lab.ask('references', { context: { includeDeclaration } })).map(place);
    expect(await found(true)).toEqual(['1:5', '3:1', '4:15']);
    expect(await found(false)).toEqual(['3:1', '4:15']);
    expect((await lab.ask('documentHighlight')).map(place)).toEqual(['1:5', '3:1', '4:15']);
  });
});

describe('rename', () => {
  test.each([
    ['let ‸a = 1\n{ let a = a }\nprint(a) // a', '块', 'let 块 = 1\n{ let a = 块 }\nprint(块) // a'],
    ['function f(‸n) { return n }\nf(n: 1)', 'count', 'function f(count) { return count }\nf(count: 1)'],
    ['let ‸a = 1\nprint(a +, a\nif (a {\n a++ }', 'b', 'let b = 1\nprint(b +, b\nif (b {\n b++ }'],
  ])('%j to %s', async (marked, newName, expected) => {
    const lab = await client.open(marked);
    expect(await lab.ask('prepareRename')).toMatchObject({ start: lab.position });
    expect(lab.edited(await lab.ask('rename', { newName }))).toBe(expected);
  });

  test.each([
    ['‸malloc(8)', 'm', "Only the lab's own"],
    ['let ‸a = 1', 'while', 'cannot be a name'],
    ['let ‸a = 1', 'a b', 'cannot be a name'],
    ['let ‸a = 1', '1a', 'cannot be a name'],
    ['let ‸a = 1\nlet b = 2', 'b', 'already means'],
    ['let ‸a = 1\n{ let b = 2; print(a) }', 'b', 'already means'],
    ['let ‸a = 1\nmalloc(a)', 'malloc', 'already means'],
  ])('%j to %j is refused', async (marked, newName, reason) => {
    await expect((await client.open(marked)).ask('rename', { newName })).rejects.toThrow(reason);
  });
});

describe('outline', () => {
  const LAB = 'let a = (\nfunction f(x) { if (x) { let y = 1 } }\ntest "merges" {\n  let b = 1\n';

  test('nests, also in a broken lab', async () => {
    const shape = ({ name, children }) => [name, ...children.map(shape)];
    const symbols = await (await client.open(LAB)).ask('documentSymbol');
    expect(symbols.map(shape)).toEqual([['a'], ['f', ['y']], ['merges', ['b']]]);
  });

  test('is flat for a client without hierarchies', async () => {
    const plain = await new Client().start({ capabilities: {} });
    const symbols = await (await plain.open(LAB)).ask('documentSymbol');
    expect(symbols.at(-1)).toMatchObject({ name: 'b', containerName: 'merges', location: {} });
    await plain.stop();
  });
});

test('formatting follows the options, and a range', async () => {
  const lab = await client.open('if(1){\nprint( 1 )\nprint( 2 )\n}');
  expect(lab.edited(await lab.ask('formatting', { options: { insertSpaces: false, tabSize: 4 } }))).toBe(
    'if (1) {\n\tprint(1)\n\tprint(2)\n}\n',
  );
  const range = { start: { line: 1, character: 0 }, end: { line: 2, character: 0 } };
  expect(lab.edited(await lab.ask('rangeFormatting', { range, options: { insertSpaces: true, tabSize: 4 } }))).toBe(
    'if(1){\n    print(1)\nprint( 2 )\n}',
  );
});

test('tests are found in text and in bytes', async () => {
  const find = (params) => client.connection.sendRequest('memoryLab/tests', params);
  const gbk = Buffer.concat([Buffer.from('\ntest "'), Buffer.from('bacfb2a2', 'hex'), Buffer.from('" {\n}')]);
  expect(await find({ base64: gbk.toString('base64') })).toEqual([{ name: '合并', line: 2, endLine: 3 }]);
  expect(await find({ text: 'test "a" { print( }\ntest "b" {}' })).toMatchObject([{ name: 'a' }, { name: 'b' }]);
  expect(await find({ base64: 'AAAAAQ==' })).toEqual([]);
});

test('no request fails anywhere in a damaged lab, and ranges are in order', async () => {
  const before = (a, b) => a.line < b.line || (a.line === b.line && a.character <= b.character);
  const checkSymbol = ({ name, range, selectionRange, children }) => {
    expect(
      name.trim() !== '' && before(range.start, selectionRange.start) && before(selectionRange.end, range.end),
    ).toBe(true);
    children.forEach(checkSymbol);
  };
  await fc.assert(
    fc.asyncProperty(damagedLabs, fc.nat(), async (text, at) => {
      const cursor = at % (text.length + 1);
      const lab = await client.open(`${text.slice(0, cursor)}‸${text.slice(cursor)}`);
      for (const method of ['hover', 'signatureHelp', 'definition', 'documentHighlight']) await lab.ask(method);
      for (const { range } of (await lab.ask('completion')).slice(0, 1).map((item) => item.textEdit)) {
        expect(
          range.start.line === range.end.line && before(range.start, lab.position) && before(lab.position, range.end),
        ).toBe(true);
      }
      (await lab.ask('documentSymbol')).forEach(checkSymbol);
      const range = { start: { line: 0, character: 0 }, end: { line: 9999, character: 0 } };
      // Applying edits throws if they overlap.
      for (const { edit } of await lab.ask('codeAction', { range, context: { diagnostics: [] } })) lab.edited(edit);
      lab.edited(await lab.ask('formatting', { options: { insertSpaces: true, tabSize: 2 } }));
    }),
    { numRuns: rounds(200) },
  );
});
