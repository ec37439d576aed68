import { describe, expect, test } from 'vitest';
import { launched, stoppedAt } from '../support/debugger';
import { LOOP, PAGED, POOL } from './labs';

const holes = (lab) => lab.state.snapshot.allocators.at(-1).holes.map(({ start, size }) => [start, size]);

async function watch(lab, args, options = {}) {
  const { dataId } = await lab.ask('dataBreakpointInfo', args);
  return (await lab.ask('setDataBreakpoints', { breakpoints: [{ dataId, ...options }] })).breakpoints[0];
}

describe('inside a kernel call', () => {
  test('Step Into goes by decisions with the views of that moment, and Step Back retraces them', async () => {
    const lab = await stoppedAt(8, POOL);
    const moments = [];
    const moment = () => ({ line: lab.frames[0].line, said: lab.state.decision, holes: holes(lab) });
    for (await lab.go('stepIn'); lab.frames.length === 2; await lab.go('next')) moments.push(moment());
    expect(moments.map((each) => each.holes.length)).toEqual(expect.arrayContaining([3, 2, 1]));
    expect(holes(lab)).toEqual([[0x105af8, 0xf8]]);
    for (const earlier of moments.reverse()) {
      await lab.go('stepBack');
      expect(moment()).toEqual(earlier);
    }
    expect(await lab.go('stepBack')).toMatchObject({ frame: 'lab.memlab', line: 8 });
    expect(await lab.go('stepBack')).toMatchObject({ line: 7 });
  });

  test('its frame has variables, a listing and a focus; a breakpoint can stand in the listing', async () => {
    const lab = await stoppedAt(2, POOL);
    await lab.go('stepIn');
    const { source, line, name } = lab.frames[0];
    expect(name).toBe('dPartitionAlloc(0x105af0, 0x10)');
    expect(
      (await lab.ask('source', { sourceReference: source.sourceReference })).content.split('\n').length,
    ).toBeGreaterThan(line);
    expect(await lab.values('Locals')).toMatchObject({ '(decision)': lab.state.decision });
    expect(lab.state.snapshot.focus).toBeDefined();
    await expect(lab.value('malloc(8)', 'repl')).rejects.toThrow(/Step Out first/);
    await lab.ask('setBreakpoints', { source, breakpoints: [{ line }] });
    expect(await lab.go('continue')).toMatchObject({
      reason: 'breakpoint',
      frame: 'dPartitionAlloc(0x105af0, 0x20)',
      line,
    });
  });

  test('Step Out finishes a call that maps 1,000 pages', async () => {
    const lab = await stoppedAt(2, PAGED);
    for (let steps = 0; steps < 8; steps++) await lab.go('stepIn');
    expect(await lab.go('stepOut')).toMatchObject({ frame: 'lab.memlab', line: 2 });
    expect(await lab.values('Locals')).toEqual({ '(returned)': '0xc0100000' });
  });
});

describe('going back', () => {
  test('running forward again repeats no output', async () => {
    const lab = await stoppedAt(9, POOL);
    expect(await lab.go('reverseContinue')).toMatchObject({ reason: 'entry', line: 1 });
    expect(lab.state).toMatchObject({ call: 0, calls: 7 });
    await lab.go('continue');
    expect(lab.output).toBe('freeing\ndone\n');
  });

  test('an edit in the past drops the old future, and is part of the new one', async () => {
    const lab = await stoppedAt(9, POOL);
    await lab.breakAt(3, 9);
    await lab.go('reverseContinue');
    expect(await lab.value('read32(a)', 'repl')).toBe('0');
    expect(lab.state).toMatchObject({ calls: 7, era: 0 });
    expect(await lab.value('dPartitionAlloc(dp, 8)', 'repl')).toBe('0x105b10');
    expect(lab.state).toMatchObject({ calls: 4, era: 1 });
    await lab.go('continue');
    expect(lab.output).toBe('freeing\nfreeing\n');
    await lab.go('reverseContinue');
    expect(await lab.value('len(blocks(dp))')).toBe('2');
    expect(await lab.go('stepBack')).toMatchObject({ line: 2 });
    await lab.go('continue');
    await lab.go('continue');
    expect(await lab.value('b')).toBe('0x105b1c');
  });

  test('Step Back passes over the inside of a call, as Step Over does', async () => {
    const lab = await stoppedAt(9, LOOP);
    const lines = [];
    for (let steps = 0; steps < 3; steps++) lines.push((await lab.go('stepBack')).line);
    expect(lines).toEqual([6, 7, 6]);
    expect(await lab.values('Locals')).toEqual({ total: '72', i: '9' });
  });

  test('the history lists calls, also those too old to be remembered, and travels to them', async () => {
    const lab = await stoppedAt(2, 'for (let i = 1; i <= 5000; i++) { free(malloc(i)) }\nprint(1)');
    const before = await lab.variable('Allocators', 'heap');
    const { calls } = await lab.ask('memoryLab/history', { first: 3, count: 2 });
    expect(calls).toMatchObject([
      { call: 3, text: 'malloc(0x2)', result: '0x105af0', group: 'alloc', site: { line: 1 } },
      { call: 4, text: 'free(0x105af0)', result: '1', group: 'free' },
    ]);
    expect(await lab.children(before)).not.toEqual([]);
    expect(await lab.go('memoryLab/travel', { call: 4001 })).toMatchObject({ reason: 'goto' });
    expect(await lab.value('i')).toBe('2001');
    await expect(lab.ask('memoryLab/travel', { call: 10_001 })).rejects.toThrow(/calls 1 to 10000/);
    const timeline = await lab.ask('memoryLab/timeline', { samples: 10 });
    expect(timeline.samples.map(({ call }) => call)).toEqual([
      1024, 2048, 3072, 4096, 5120, 6144, 7168, 8192, 9216, 10_000,
    ]);
    expect(await lab.value('i')).toBe('2001');
  });

  test("who wrote this: the lab, an allocator's decision, boot, or nobody", async () => {
    const lab = await stoppedAt(7, POOL);
    const range = (address) => ({ address, length: 4, space: 'virtual' });
    expect(await lab.ask('memoryLab/lastWrite', range(0x300000))).toEqual({ found: false });
    expect(await lab.go('memoryLab/lastWrite', range(0x105afc))).toMatchObject({ line: 5, frame: 'lab.memlab' });
    expect(await lab.go('memoryLab/lastWrite', range(0x105af4))).toMatchObject({
      frame: 'dPartitionAlloc(0x105af0, 0x20)',
    });
    expect(await lab.go('memoryLab/lastWrite', range(0x1055b0))).toMatchObject({
      description: '0x1055b0 was written at boot',
    });
  });
});

describe('data breakpoints', () => {
  test("on a chain's field they stop in the allocator, forwards and backwards", async () => {
    const lab = await stoppedAt(2, POOL);
    const { parent, name } = await lab.variable('Locals', 'dp', 'firstFreeStart');
    const { id } = await watch(lab, { variablesReference: parent, name });
    const heads = [];
    let stop;
    while ((stop = await lab.go('continue')).frame.startsWith('dPartitionAlloc'))
      heads.push(await lab.value('read32(dp + 4)'));
    expect(heads).toEqual(['0x105b0c', '0x105b30']);
    expect(stop).toMatchObject({
      reason: 'data breakpoint',
      hitBreakpointIds: [id],
      frame: 'dPartitionFree(0x105af0, 0x105afc)',
    });
    await lab.go('reverseContinue');
    expect(await lab.value('read32(dp + 4)')).toBe('0x105b30');
  });

  test("on an address range they see the lab's writes and no others", async () => {
    const lab = await launched('let a = malloc(16)\nwrite8(a + 3, 1)\nwrite8(a + 8, 1)\nwrite16(a + 3, 1)\nprint(1)', {
      stopOnEntry: true,
    });
    await lab.begin();
    await watch(lab, { name: '0x105af4', asAddress: true, bytes: 4 });
    expect(await lab.go('continue')).toMatchObject({ reason: 'data breakpoint', line: 4 });
  });

  test('on a variable they stop when it changes', async () => {
    const lab = await stoppedAt(6, LOOP);
    const { parent, name } = await lab.variable('Locals', 'total');
    await watch(lab, { variablesReference: parent, name }, { condition: 'total > 10' });
    expect(await lab.go('continue')).toMatchObject({ reason: 'data breakpoint' });
    expect(await lab.value('total')).toBe('12');
    await lab.go('continue');
    await lab.go('reverseContinue');
    expect(await lab.value('total')).toBe('12');
  });

  test("on a PTE they see the CPU's dirty bit, and the release", async () => {
    const lab = await stoppedAt(3, PAGED);
    const { parent, name, value } = await lab.variable('Locals', 'p', 'PTE');
    expect(value).toBe('0x200007');
    await watch(lab, { variablesReference: parent, name });
    const seen = [];
    while ((await lab.go('continue')).reason === 'data breakpoint') seen.push(await lab.value('pte(p)'));
    expect(seen.slice(-2)).toEqual(['0x200067', '0']);
  });

  test('a watch stops once when its block is freed, also beside a watch on writes', async () => {
    const lab = await stoppedAt(5, POOL);
    const { id, blocks } = lab.state.snapshot.allocators.at(-1);
    const { address, call } = blocks[1];
    await lab.ask('memoryLab/setWatches', {
      watches: [
        { kind: 'free', label: 'b', allocator: id, address, call },
        { kind: 'write', label: 'far', range: { address: 0x300000, length: 4, space: 'virtual' } },
      ],
    });
    expect(await lab.go('continue')).toMatchObject({ line: 8, description: 'b was freed' });
    expect(await lab.go('next')).toMatchObject({ line: 9 });
    expect(await lab.go('reverseContinue')).toMatchObject({ line: 8, description: 'b was freed' });
  });
});

describe('a data breakpoint on a variable', () => {
  const stopsOf = async (lab) => {
    const lines = [];
    for (let stop; (stop = await lab.go('continue')).reason === 'data breakpoint';) lines.push(stop.line);
    return lines;
  };

  test('is not on another of its name, and follows a captured one to any depth', async () => {
    const lab = await stoppedAt(
      3,
      `function make() {
      let x = 1
      return function () { x++ } }
      function other() { let x = 50; x++; return x }
      let f = make()
      other(); function deeper() { f() }
      deeper()
      print(1)`,
    );
    const { parent, name } = await lab.variable('Locals', 'x');
    await watch(lab, { variablesReference: parent, name });
    expect(await stopsOf(lab)).toEqual([6]);
  });

  test("sees a list's items", async () => {
    const lab = await stoppedAt(2, 'let xs = [1, 2]\nxs[0] = 5\nxs[1] = 2\nxs = [5, 2]\nprint(1)\nprint(2)');
    await watch(lab, { name: 'xs' });
    expect(await stopsOf(lab)).toEqual([3, 5]);
  });
});

test('printing in the past, or inside a call, is no edit', async () => {
  const lab = await stoppedAt(9, POOL);
  await lab.go('stepBack');
  await lab.value('print(hex(a))', 'repl');
  for (let steps = 0; steps < 3; steps++) await lab.go('stepIn');
  await lab.value('dPartitionWalkByAddr(dp)', 'repl');
  expect(lab.output.match(/^0x105afc$|^EMB/gm)).toEqual(['0x105afc', 'EMB', 'EMB', 'EMB']);
  expect(lab.state).toMatchObject({ era: 0, calls: 7 });
});

test('Step Back goes straight over a call, unless a breakpoint is inside it', async () => {
  const lab = await launched('function f() {\n  return 1\n}\nlet a = 0\na = f()\nprint(a)');
  await lab.breakAt(6);
  await lab.begin();
  expect([(await lab.go('stepBack')).line, (await lab.go('stepBack')).line]).toEqual([5, 4]);
  await lab.go('continue');
  await lab.breakAt(2, 6);
  expect(await lab.go('stepBack')).toMatchObject({ reason: 'breakpoint', line: 2 });
});
