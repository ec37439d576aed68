import { describe, expect, test } from 'vitest';
import { stoppedAt } from '../support/debugger';
import { LOOP, PAGED, POOL } from './labs';

const bytesOf = ({ data }) => [...Buffer.from(data, 'base64')];

describe('variables', () => {
  test('an address expands to its block, a handle to its chain, a freed pointer to its hole', async () => {
    const lab = await stoppedAt(6, POOL);
    expect(await lab.variable('Locals', 'a')).toMatchObject({ value: '0x105afc', memoryReference: '0x105afc' });
    expect(await lab.values('Locals', 'a')).toMatchObject({ allocator: 'dp', size: '16', allocated: 'line 2' });
    expect(await lab.values('Locals', 'a', 'contents')).toEqual({ '+0x0': '7', '+0x4': '0', '+0x8': '0', '+0xc': '0' });
    await lab.go('next');
    await lab.go('next');
    expect(await lab.values('Locals', 'dp', 'holes', '[0]')).toEqual({ size: '20', nextStart: '0x105b30' });
    expect(await lab.values('Locals', 'a')).toEqual({ allocator: 'dp', free: 'EMB 0x105af8, 20 bytes' });
  });

  test('hex and decimal follow the request, then the switch', async () => {
    const lab = await stoppedAt(2, 'let xs = [42, 0x2000]\nprint(1)');
    const shown = (hex) => lab.value('xs', 'watch', { format: { hex } });
    expect([await shown(), await shown(true), await shown(false)]).toEqual([
      '[42, 0x2000]',
      '[0x2a, 0x2000]',
      '[42, 8192]',
    ]);
    await lab.ask('memoryLab/setHex', { hex: false });
    expect([await shown(), lab.state.hex]).toEqual(['[42, 8192]', false]);
  });

  test('a long list is paged', async () => {
    const lab = await stoppedAt(3, 'let xs = []\nfor (let i = 0; i < 50000; i++) { push(xs, i) }\nprint(1)');
    const xs = await lab.variable('Locals', 'xs');
    expect(xs.indexedVariables).toBe(50_000);
    expect(await lab.children(xs, { filter: 'named' })).toEqual([]);
    expect(await lab.children(xs, { filter: 'indexed', start: 300, count: 2 })).toMatchObject([
      { name: '[300]', value: '300', evaluateName: 'xs[300]' },
      { name: '[301]' },
    ]);
  });

  test('a function has its own variables and the globals', async () => {
    const lab = await stoppedAt(3, LOOP);
    expect([await lab.values('Locals'), await lab.values('Globals')]).toEqual([
      { n: '0', result: '0' },
      { total: '0' },
    ]);
    expect(await lab.value('i', 'watch', { frameId: lab.frames[1].id })).toBe('0');
    await expect(lab.value('i')).rejects.toThrow(/i is not known here/);
  });

  test('variables, items, fields in RAM and expressions can be set', async () => {
    const lab = await stoppedAt(
      3,
      'let xs = [1, [2]]\nlet dp = dPartitionInit(malloc(0x100), 0x100)\nprint(xs, holes(dp)[0][1], read8(dp + 16))',
    );
    const set = async (value, ...path) => {
      const { parent, name } = await lab.variable('Locals', ...path);
      return (await lab.ask('setVariable', { variablesReference: parent, name, value })).value;
    };
    expect(await set('xs[0] + 4', 'xs', '[1]', '[0]')).toBe('5');
    expect(await set('0x40', 'dp', 'holes', '[0]', 'size')).toBe('64');
    await expect(set('1', 'dp', 'holes')).rejects.toThrow(/cannot be changed/);
    await expect(set('nothing', 'xs')).rejects.toThrow(/not known/);
    await lab.ask('setExpression', { expression: 'xs[0]', value: '"a"' });
    await lab.ask('setExpression', { expression: 'read8(dp + 16)', value: '-1' });
    await lab.go('reverseContinue');
    await lab.go('continue');
    expect(lab.output).toBe('["a", [5]] 64 255\n');
  });
});

describe('hover and watch', () => {
  test.each(['malloc(8)', 'write32(p, 1)', 'p = 0', 'p++', 'random(3)', 'print(1)', 'let q = 1', 'boot()'])(
    'refuse %s',
    async (expression) => {
      const lab = await stoppedAt(3, PAGED);
      await expect(lab.value(expression, 'hover')).rejects.toThrow(/would change/);
      expect(await lab.value('p')).toBe('0xc0100000');
    },
  );

  test("read memory without the CPU's effects, and call pure functions", async () => {
    const lab = await stoppedAt(
      3,
      `${PAGED}function plain(xs) { let out = []; for (let x of xs) { push(out, x & ~7) }; return out }`,
    );
    const before = await lab.ask('memoryLab/snapshot');
    expect(await lab.value('plain([read32(p), pte(p)])')).toBe('[0, 0x200000]');
    await expect(lab.value('holes(1234)')).rejects.toThrow(/invalid-argument/);
    expect(await lab.value('lastError()')).toBe('""');
    await lab.value('0', 'repl');
    await lab.go('stepIn');
    await lab.go('stepBack');
    expect((await lab.ask('memoryLab/snapshot')).snapshot).toEqual(before.snapshot);
  });

  test('do not boot the machine, and give up on an endless loop', async () => {
    const lab = await stoppedAt(1, `${PAGED}function spin() { while (true) { } }`);
    await expect(lab.value('heap()')).rejects.toThrow(/not booted/);
    await expect(lab.value('spin()')).rejects.toThrow(/too long/);
    expect(await lab.value('malloc', 'hover')).toMatch(/^malloc\(size\)\n./);
    expect(await lab.go('continue')).toEqual({ reason: 'terminated', exitCode: 0 });
  });
});

describe('the console', () => {
  test('keeps its own variables and functions, and runs shell commands', async () => {
    const lab = await stoppedAt(5, POOL);
    await lab.value('function gap(x, y) { return y - x }; let mine = 3', 'repl');
    await lab.go('next');
    expect(await lab.value('gap(a, b) + mine', 'repl')).toBe('23');
    await lab.value('cmd', 'repl');
    expect(lab.output).toContain('testeFP');
  });

  test.each([
    ['dPartitionFreeF', ['dPartitionFreeFirstFit']],
    ['print(a, d', expect.arrayContaining(['dp', 'dPartitionAlloc'])],
    ['testM', ['testMalloc1', 'testMalloc2']],
    ['stats(dp).la', ['largest']],
    ['dPartitionInit(a, 1, fit: "', ['first', 'next', 'best', 'worst']],
    ['dPartitionInit(a, 1, lay', ['layout: ']],
  ])('completes %s', async (text, labels) => {
    const lab = await stoppedAt(5, POOL);
    const { targets } = await lab.ask('completions', { text, column: text.length + 1 });
    const found = targets.map(({ label }) => label);
    expect(text === 'testM' ? found.sort() : found).toEqual(labels);
  });
});

describe('memory', () => {
  test('is read and written at virtual and physical addresses, and the client is told', async () => {
    const lab = await stoppedAt(4, PAGED);
    expect(bytesOf(await lab.ask('readMemory', { memoryReference: '0xc0100000', count: 2 }))).toEqual([7, 0]);
    expect(await lab.ask('writeMemory', { memoryReference: 'physical:0x200000', offset: 1, data: 'AQ==' })).toEqual({
      bytesWritten: 1,
    });
    expect(await lab.value('read32(p)')).toBe('263');
    expect(lab.events('memory')).toEqual([{ memoryReference: '0xc0100000', offset: 0, count: 2 }]);
    await lab.go('stepBack');
    expect(await lab.value('read32(p)')).toBe('0');
    await lab.go('next');
    expect(await lab.value('read32(p)')).toBe('263');
  });

  test('a write past the mapped pages is refused whole, unless it may be partial', async () => {
    const lab = await stoppedAt(4, PAGED);
    const write = { memoryReference: '0xc04e7fff', data: 'AQE=' };
    await expect(lab.ask('writeMemory', write)).rejects.toThrow('there is no memory at 0xc04e8000');
    expect(await lab.value('read8(0xc04e7fff)')).toBe('0');
    expect(await lab.ask('writeMemory', { ...write, allowPartial: true })).toMatchObject({ bytesWritten: 1 });
  });
});

test('setting a global that a caller hides sets the global', async () => {
  const lab = await stoppedAt(2, 'let n = 1\nfunction f() { print(n) }\ntest "t" { let n = 2; f(); print(n) }');
  const { parent, name } = await lab.variable('Globals', 'n');
  await lab.ask('setVariable', { variablesReference: parent, name, value: '99' });
  await lab.go('continue');
  expect(lab.output).toMatch(/^99\n2\n/);
});

test('the console takes a computation that is too long for a hover', async () => {
  const lab = await stoppedAt(
    2,
    'function sum(n) { let s = 0; for (let i = 0; i < n; i++) { s++ }; return s }\nprint(1)',
  );
  expect(await lab.value('sum(1100000) == 1100000', 'repl')).toBe('true');
});

test('the views get a bounded part of a great many blocks', async () => {
  const lab = await stoppedAt(2, 'for (let i = 0; i < 160000; i++) { malloc(8) }\nprint(1)');
  const { allocators, notes } = lab.state.snapshot;
  expect([allocators[0].blocks.length, allocators[0].statistics.blocks, notes.length]).toEqual([150_000, 160_009, 1]);
});
