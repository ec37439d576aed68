import fc from 'fast-check';
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { compileLab } from '../../src/runtime/compiler/compile';
import { LabPlan, ScriptPlan } from '../../src/runtime/interpreter/plan';
import { Emulator } from '../../src/runtime/targets/emulator';
import { compileText } from '../../src/runtime/interpreter/entry';
import { Execution } from '../../src/runtime/interpreter/execution';
import { formatValue } from '../../src/runtime/values/format-value';
import { History } from '../../src/history/history';
import { timeOf } from '../../src/history/moment';
import { openInput } from '../../src/runtime/scripts/input';
import { visibleVariables } from '../../src/runtime/values/variables';
import { rounds } from '../support/rounds';

const CHURN = (allocate, release, touch = '') => `
  let live = []
  for (let i = 0; i < 12; i++) {
    if (len(live) > 0 && random(3) == 0) {
      let at = random(len(live))
      let gone = live[at]
      live[at] = live[len(live) - 1]; pop(live)
      ${release}
    } else {
      let n = 1 + random(3)
      let p = ${allocate}
      if (p) { push(live, [p, n]); ${touch} }
    }
    print(i, live)
  }`;

const INPUTS = {
  'partitions.memlab': `let dp = dPartitionInit(malloc(0x100), 0x100, fit: "next")
    ${CHURN('dPartitionAlloc(dp, n * 12)', 'dPartitionFree(dp, gone[0])', 'memset(p, i, n * 12)')}
    memset(live[0][0], 0xAA, 0x80); dPartitionAlloc(dp, 8); free(dp)`,
  'tests.memlab': `let m = coremapInit(40, base: 100); let b = buddyInit(256)
    test "coremap" { ${CHURN('lmalloc(n * 4)', 'lfree(gone[1] * 4, gone[0])')} }
    test "buddy" { ${CHURN('buddyAlloc(b, n * 16)', 'buddyFree(b, gone[0])', 'write8(p, i)')} }`,
  'shell.memlab': `taskPoolInit(2); let runs = 0
    function task() { runs++; shell("testMalloc1") }
    createTask(task); createTask(task); runTasks(); expect runs == 3`,
  'pools.memlab': `boot(kernel: "paged", ram: 2M + 64K, evict: "lru")
    ${CHURN('allocatePages(KERNEL, n)', 'releasePages(KERNEL, gone[0], gone[1])', 'write32(p, i)')}`,
  'demand.memlab': `boot(kernel: "paged", frames: 2, replace: "random", tlb: 2)
    let base = reservePages(USER, 4)
    for (let i = 0; i < 12; i++) { write32(base + random(4) * 4K, read32(base + random(4) * 4K) + i) }
    print(simulate([1, 2, 3, 1, 4, 2], frames: 2, policy: "opt"))`,
  'malloc.rep': '3 6\na 0 10\na 1 20\nr 0 50\nf 1\na 2 8\nf 0\n',
  'pages.refs': '7 0 1 2\n0 3 0 4\n2 3 0 3\n',
  'commands.txt': 'm 100\nm 200\nf 100 0\nm 50\nf 200 100\n',
};

function open(name, output) {
  const emulator = new Emulator();
  const input = openInput({ name, bytes: Buffer.from(INPUTS[name]) }, {}, emulator);
  const plan = input.kind === 'lab' ? new LabPlan(compileLab(input.lab)) : new ScriptPlan(input.script);
  const listener = Object.freeze({
    output: (text) => output.push(text),
    problem: ({ message }) => output.push(message),
  });
  return [plan, emulator, listener];
}

/** All that a user can see of a moment. */
function stateOf({ target, thread, plan, kind, site, calls, context, verdicts }) {
  const ram = target.booted?.ram;
  const hash = createHash('md5');
  for (const start of ram ? [0x10000, 0x100000, 0x200000, 0x4070000] : []) hash.update(ram.read(start, 0x10000));
  const variables = thread.frames.flatMap(({ scope }) =>
    visibleVariables(scope).map(({ name, value }) => [name, formatValue(value, 'hex')]),
  );
  const snapshot = JSON.stringify(target.snapshot());
  const script = plan.script?.variables();
  return {
    kind,
    site,
    calls,
    variables,
    script,
    snapshot,
    ram: hash.digest('hex'),
    errors: verdicts.errors,
    lastError: context.lastError,
  };
}

/** Every moment of a run, and its state there, found without any checkpoint. */
function straightRun(name) {
  const output = [];
  const execution = new Execution(...open(name, output));
  const moments = [];
  let decision = 0;
  const note = () => moments.push({ moment: { tick: execution.tick, decision }, state: stateOf(execution) });
  execution.monitor = () => {
    decision = 0;
    note();
    return false;
  };
  execution.observer = () => {
    decision++;
    note();
  };
  while (!execution.ended) execution.run(Infinity);
  expect(execution.mistake).toBeUndefined();
  return { moments, output };
}

const everywhere = { hears: () => true, atPoint: () => true, atDecision: () => true };
const nowhere = { atPoint: () => undefined };
const move = fc.record({ how: fc.constantFrom('forward', 'backward', 'jump', 'excursion'), far: fc.nat(10_000) });

test.each(Object.keys(INPUTS))('any walk through %s ends in the state of a straight run to there', async (name) => {
  const { moments, output } = straightRun(name);
  await fc.assert(
    fc.asyncProperty(
      fc.array(move, { minLength: 5, maxLength: 15 }),
      fc.constantFrom(0, 1e9),
      fc.constantFrom(1, 1e9),
      async (walk, spacingMs, budgetBytes) => {
        const heard = [];
        const history = new History(...open(name, heard), { spacingMs, budgetBytes });
        let at = 0;
        await history.forward(everywhere);
        for (const { how, far } of walk) {
          const times = how === 'forward' || how === 'backward' ? 1 + (far % 4) : 0;
          for (let step = 0; step < times; step++) {
            await (how === 'forward' ? history.forward(everywhere) : history.backward(everywhere, history.moment));
            at = Math.max(0, Math.min(moments.length - 1, at + (how === 'forward' ? 1 : -1)));
          }
          const target = far % moments.length;
          if (how === 'excursion') await history.excursion(() => history.goTo(moments[target].moment));
          if (how === 'jump') await history.goTo(moments[(at = target)].moment);
          expect({ moment: history.moment, state: stateOf(history.execution) }).toEqual(moments[at]);
        }
        await history.forward(nowhere);
        expect(heard).toEqual(output);
      },
    ),
    { numRuns: rounds(8) },
  );
});

test('edits are replayed: a moment that is visited again is as it was', async () => {
  const edits = ['malloc(8)', 'write32(dp + 40, 9)', 'let mine = random(9)', 'seed(5)', '1 / 0'];
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.nat(60), fc.option(fc.constantFrom(...edits), { freq: 2 })), { minLength: 8 }),
      async (walk) => {
        const history = new History(...open('partitions.memlab', []), { spacingMs: 0 });
        const { execution } = history;
        const seen = new Map();
        for (const [distance, edit] of walk) {
          await history.goTo({ tick: 8 + distance, decision: 0 });
          const time = timeOf(history.moment);
          if (seen.has(time)) expect(stateOf(execution)).toEqual(seen.get(time));
          for (const [earlier, state] of [...seen].filter(([other]) => other < time).slice(-2)) {
            await history.excursion(() =>
              history.goTo({ tick: earlier, decision: 0 }).then(() => expect(stateOf(execution)).toEqual(state)),
            );
          }
          seen.set(time, stateOf(execution));
          if (edit === null || execution.entries > 0) continue;
          const code = compileText(edit);
          history.edit(() => execution.beginEntry(code, undefined, true));
          for (const later of seen.keys()) if (later > time) seen.delete(later);
        }
      },
    ),
    { numRuns: rounds(15) },
  );
});

test('checkpoints are thinned to their budget, and every moment can still be reached', async () => {
  const emulator = new Emulator();
  const text = 'let p = malloc(256K)\nfor (let i = 1; i <= 300; i++) { memset(p, i, 256K) }';
  const { lab } = openInput({ name: 'a.memlab', bytes: Buffer.from(text) }, {}, emulator);
  const budgetBytes = 2 * 1024 * 1024;
  const history = new History(
    new LabPlan(compileLab(lab)),
    emulator,
    { output() {}, problem() {} },
    { spacingMs: 0, budgetBytes },
  );
  await history.forward(nowhere);
  expect(history.checkpoints.bytes).toBeGreaterThan(budgetBytes / 2);
  expect(history.checkpoints.bytes).toBeLessThanOrEqual(budgetBytes);
  await history.goToCall(101);
  expect([...emulator.readBytes(0x105af0 + 200_000, 1, 'virtual')]).toEqual([100]);
});
