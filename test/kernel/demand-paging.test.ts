import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { POLICY_NAMES } from '../../src/base/policies';
import { FITS } from '../../src/model/allocator-state';
import { CallContext } from '../../src/kernel/core/context';
import { allocatePages, allocatePhysicalPages, reservePages } from '../../src/kernel/paging/allocate';
import { toPDE, toPTE } from '../../src/kernel/paging/layout';
import { releasePages, releasePhysicalPages } from '../../src/kernel/paging/release';
import { Simulation } from '../../src/kernel/replacement/simulation';
import { Checkpoint } from '../../src/machine/checkpoint';
import { runLab } from '../support/lab';
import { PAGE, pagedMachine, passes, problemsOf, ramFor } from '../support/paged';
import { rounds } from '../support/rounds';

const LIVE_POLICIES = POLICY_NAMES.filter((policy) => policy !== 'opt');
const PAGES = 7;

/** Offsets near the edges of pages, so that many accesses straddle one. */
const offset = fc
  .tuple(fc.nat(PAGES - 1), fc.constantFrom(0, 1, 2000, 4093, 4094, 4095))
  .map(([page, at]) => page * PAGE + at);

const machines = fc.record({
  frames: fc.integer({ min: 1, max: 5 }),
  tlb: fc.constantFrom(0, 1, 16),
  useOnLoad: fc.boolean(),
  type: fc.constantFrom('USER', 'KERNEL'),
});

describe.each(LIVE_POLICIES)('%s', (replace) => {
  test('faults, evicts and writes back exactly as a simulation does', () => {
    const references = fc.array(fc.tuple(fc.nat(PAGES - 1), fc.boolean()), { maxLength: 80, size: 'max' });
    fc.assert(
      fc.property(machines, references, ({ type, ...options }, string) => {
        const { kernel, call } = pagedMachine({ ...options, replace, ram: ramFor(16) });
        const simulation = new Simulation(new CallContext(), { ...options, tlb: undefined, policy: replace });
        const base = call(() => reservePages(kernel, kernel.owners[type], PAGES));
        for (const [page, write] of string) {
          call(() => (write ? kernel.memory.write8(base + page * PAGE, 1) : kernel.memory.read8(base + page * PAGE)));
          simulation.reference(base / PAGE + page, write);
        }
        const { frames, counts } = kernel.snapshot().pager;
        const { references, faults, writes } = simulation;
        expect(counts).toMatchObject({ references, faults, writes });
        expect(frames).toMatchObject(simulation.describe().frames);
        const ptes = frames.map(({ address, used, dirty }) => address + 7 + used * 0x20 + dirty * 0x40);
        expect(frames.map(({ page }) => kernel.space.pte(page * PAGE))).toEqual(ptes);
      }),
      { numRuns: rounds(40) },
    );
  });

  test('loses no byte, and gives every frame back', () => {
    const step = fc.record({
      kind: fc.constantFrom('write32', 'write16', 'read32', 'fill', 'copy', 'renew'),
      to: offset,
      from: offset,
      length: fc.nat(3 * PAGE),
      value: fc.nat(),
    });
    fc.assert(
      fc.property(machines, fc.array(step, { maxLength: 40, size: 'max' }), ({ type, ...options }, steps) => {
        const { kernel, context, call } = pagedMachine({ ...options, replace, ram: ramFor(16) });
        const { memory } = kernel;
        const owner = kernel.owners[type];
        const model = Buffer.alloc((PAGES + 3) * PAGE);
        const base = call(() => reservePages(kernel, owner, PAGES + 3));
        for (const { kind, to, from, length, value } of steps) {
          const page = to - (to % PAGE);
          const [act, mirror] = {
            write32: [() => memory.write32(base + to, value), () => model.writeUInt32LE(value, to)],
            write16: [() => memory.write16(base + to, value & 0xffff), () => model.writeUInt16LE(value & 0xffff, to)],
            read32: [() => expect(memory.read32(base + to)).toBe(model.readUInt32LE(to)), () => {}],
            fill: [() => memory.fill(base + to, value & 0xff, length), () => model.fill(value & 0xff, to, to + length)],
            copy: [() => memory.copy(base + to, base + from, length), () => model.copyWithin(to, from, from + length)],
            renew: [
              () => releasePages(kernel, owner, base + page, 1) && reservePages(kernel, owner, 1),
              () => model.fill(0, page, page + PAGE),
            ],
          }[kind];
          call(act);
          mirror();
          expect(context.lastError).toBe('');
          expect(kernel.pager.residents.describe().frames.length).toBeLessThanOrEqual(options.frames);
        }
        const seen = Buffer.alloc(model.length);
        for (let at = 0; at < seen.length; at += 4) seen.writeUInt32LE(kernel.view.read32(base + at), at);
        expect(seen.equals(model)).toBe(true);
        call(() => releasePages(kernel, owner, base, PAGES + 3));
        expect([owner.frames.statistics().used, kernel.snapshot().pager.swap]).toEqual([0, []]);
      }),
      { numRuns: rounds(15) },
    );
  });
});

test('a reservation takes no frame and no table', async () => {
  await passes(`let p = reservePages(USER, 500000)
    expect [pde(p), stats(pool("user")).used, stats(pool("kernel")).used] == [0, 0, 0]
    expect read32(p + 1G) == 0
    expect [pte(p + 1G), stats(pool("kernel")).used] == [0x4070027, PAGE_SIZE]`);
});

test('a page that comes in for the first time is zeroed, and a clean victim is not written', async () => {
  const text = `let p = reservePages(USER, 2)
    write32(p, 5)
    expect [read32(p + 4K), read32(p), read32(p + 4K), read32(p)] == [0, 5, 0, 5]
    expect [pagingStats().faults, pagingStats().writes] == [5, 1]`;
  await passes(text, 'frames: 1');
});

test('a copy longer than its buffer may overlap itself in either direction', async () => {
  const text = `let p = reservePages(USER, 4200)
    function marks(at) { return [read32(at), read32(at + 16M - 2), read32(at + 16M + 96)] }
    write32(p, 1); write32(p + 16M - 2, 0x11223344); write32(p + 16M + 96, 2)
    memcpy(p + 5, p, 16M + 100)
    expect marks(p + 5) == [1, 0x11223344, 2]
    memcpy(p, p + 5, 16M + 100)
    expect marks(p) == [1, 0x11223344, 2]`;
  await passes(text);
});

test('partitions live in reserved pages, and are seen while they are in swap', async () => {
  const text = `let dp = dPartitionInit(reservePages(USER, 4), 16K)
    let a = dPartitionAlloc(dp, 4078); let b = dPartitionAlloc(dp, 5000)
    write32(b, 77)
    dPartitionFree(dp, a)
    read8(reservePages(USER, 1))
    let faults = pagingStats().faults
    expect holes(dp) == [[dp + 8, 4084], [b + 5000, 7288]]
    expect pagingStats().faults == faults`;
  const { snapshot } = await passes(text, 'frames: 1');
  expect(snapshot.allocators).toMatchObject([{ parent: 'userVirtual', holes: [{ size: 4084 }, { size: 7288 }] }]);
});

test('when the pool runs dry before the limit is reached, pages are evicted all the same', async () => {
  const text = `let p = reservePages(USER, 9)
    for (let i = 0; i < 9; i++) { write8(p + i * 4K, i) }
    for (let i = 0; i < 9; i++) { expect read8(p + i * 4K) == i }`;
  await passes(text, `ram: ${ramFor(2)}, frames: 100`);
});

test.each([
  ['allocatePhysicalPages(USER, 2)', 'user'],
  ['allocatePhysicalPages(KERNEL, 2)', 'kernel'],
])('after %s a touch is refused', async (drain, pool) => {
  expect(
    await problemsOf(`${drain}\nread8(reservePages(USER, 1))\nexpect pagingStats().faults == 0`, `ram: ${ramFor(2)}`),
  ).toEqual([
    `page-fault: page 0x8048000 cannot be brought in: the ${pool} pool has no frame left for it or its page table`,
  ]);
});

test('a kernel page can be touched, and evicted, under its low address', async () => {
  const text = `let p = reservePages(KERNEL, 2)
    write8(0x100000, 1); write8(p + 4K, 2)
    expect [read8(0x100000), read8(0x101000), read8(p)] == [1, 2, 1]`;
  await passes(text, 'frames: 1');
});

describe('a PTE that is edited by hand', () => {
  const THREE = 'let p = reservePages(USER, 4)\nfor (let i = 0; i < 3; i++) { write8(p + i * 4K, i + 1) }\n';

  test.each(['clock', 'enhanced-clock'])('makes its page the victim of %s, if A is cleared', async (policy) => {
    const text = `${THREE}write32(toPTE(p + 4K), pte(p + 4K) & ~0x20); invlpg(p + 4K)
      read8(p + 12K)
      expect [pte(p) != 0, pte(p + 4K)] == [true, 0]`;
    await passes(text, `frames: 3, replace: "${policy}"`);
  });

  test.each(['pte(p) & ~0x40', '0'])('loses no byte when it is set to %s', async (value) => {
    await passes(`${THREE}write32(toPTE(p), ${value}); flushTlb()\nread8(p + 12K)\nexpect read8(p) == 1`, 'frames: 3');
    await passes(`${THREE}write32(toPTE(p), ${value}); flushTlb()\nexpect read8(p) == 1`, 'frames: 3');
  });
});

test("the debugger's writes survive, in a clean frame and in swap", () => {
  const { kernel, call } = pagedMachine({ frames: 1 });
  const base = call(() => reservePages(kernel, kernel.owners.USER, 2));
  call(() => kernel.memory.read8(base));
  kernel.ram.write8(kernel.physical(base + 9), 1);
  kernel.writeEvicted(base + PAGE + 9, 2);
  expect([base + PAGE + 9, base + 9].map((address) => call(() => kernel.memory.read8(address)))).toEqual([2, 1]);
});

test('Step Into a read tells the look-up, the walk, the fault, the victim and why', async () => {
  const text = 'let p = reservePages(USER, 2)\nwrite8(p, 1)\nread8(p + 4K)';
  const { story } = await passes(text, 'frames: 1, replace: "clock"', { explain: true });
  expect(story.slice(story.indexOf('TLB miss for page 0x8049: walk the tables') + 1)).toEqual([
    'PDE 32 is 0x200027: its page table lies at 0x200000',
    'PTE 73 is 0x0, not present: a page fault',
    'page fault on a read: page 0x8049 (0x8049000) is reserved, but has no frame',
    'page 0x8048 has its use bit set: the hand clears it and moves on',
    'page 0x8048 has its use bit clear: it is the victim',
    'page 0x8048 (0x8048000) leaves frame 0x4070000; it is dirty, so it is written to swap',
    'page 0x8049 (0x8049000) has nothing in swap: frame 0x4070000 is zeroed for it',
    'write PTE 73 under PDE 32 = 0x4070007: page 0x8049000 lies in frame 0x4070000',
    'TLB miss for page 0x8049: walk the tables',
    'PDE 32 is 0x200027: its page table lies at 0x200000',
    'PTE 73 is 0x4070007: the page lies in frame 0x4070000',
    'the MMU sets A: the entry is now 0x4070027',
    'virtual 0x8049000 is physical 0x4070000',
  ]);
});

describe('with junk written into its bitmaps and tables, the kernel', () => {
  const address = fc
    .tuple(fc.constantFrom(0xc0100000, 0x8048000, 0x100000, 0x200000, 0x210000), fc.nat(12))
    .map(([base, page]) => base + page * PAGE);
  const target = fc.oneof(
    address.map(toPDE),
    address.map(toPTE),
    fc.nat(12).map((byte) => 0x10000 + byte),
    fc.constant(0xfffffffc),
  );
  const junk = fc.oneof(
    fc.nat(2 ** 32 - 1),
    fc
      .tuple(
        fc.constantFrom(0, 0x10000, 0x100000, 0x101000, 0x200000, 0x210000, 0x7000000),
        fc.constantFrom(0, 1, 7, 0x87),
      )
      .map(([frame, flags]) => frame + flags),
  );
  const step = fc.record({
    kind: fc.nat(10),
    type: fc.constantFrom('USER', 'KERNEL'),
    n: fc.integer({ min: 1, max: 9 }),
    address,
    target,
    junk,
  });
  const options = fc.record({
    fit: fc.constantFrom(...FITS),
    evict: fc.constantFrom('none', 'fifo', 'lru'),
    replace: fc.constantFrom(...LIVE_POLICIES),
    frames: fc.integer({ min: 1, max: 20 }),
  });
  const steps = fc.array(step, { maxLength: 50, size: 'max' });

  function perform({ kernel, call }, { kind, type, n, address, target, junk }) {
    const owner = kernel.owners[type];
    const actions = [
      () => allocatePages(kernel, owner, n),
      () => reservePages(kernel, owner, n),
      () => allocatePhysicalPages(kernel, owner, n),
      () => releasePages(kernel, owner, address, 1 + (n % 3)),
      () => releasePhysicalPages(kernel, owner, address, 1),
      () => kernel.labMemory.fill(address, junk & 0xff, n * 1500),
      () => kernel.labMemory.copy(address, owner.virtual.start, n * 1500),
      () => kernel.labMemory.write32(address, junk),
      () => kernel.flushTlb(),
    ];
    return call(actions[kind] ?? (() => kernel.labMemory.write32(target, junk)));
  }

  test('throws nothing but refusals, and can be shown at every decision', () => {
    fc.assert(
      fc.property(options, steps, (chosen, all) => {
        const machine = pagedMachine({ ...chosen, ram: ramFor(16) });
        let told = 0;
        machine.context.observer = ({ say, listing, kind }) => {
          expect(say() && listing.lines[kind]).toBeGreaterThan(0);
          if (++told % 7 === 0) expect(machine.kernel.snapshot().pools).toHaveLength(4);
        };
        for (const one of all) perform(machine, one);
      }),
      { numRuns: rounds(60) },
    );
  });

  test('does the same again after a checkpoint is restored', () => {
    fc.assert(
      fc.property(options, steps, steps, (chosen, before, after) => {
        const machine = pagedMachine({ ...chosen, ram: ramFor(16) });
        const state = () => JSON.stringify(machine.kernel.snapshot());
        const play = () => [state(), after.map((one) => perform(machine, one)), state()];
        for (const one of before) perform(machine, one);
        const checkpoint = new Checkpoint(machine.kernel);
        const first = play();
        checkpoint.restore();
        expect(play()).toEqual(first);
      }),
      { numRuns: rounds(40) },
    );
  });
});

describe('in a lab', () => {
  const errorsOf = async (text, options) => (await runLab(text, options)).errors.map(({ message }) => message);

  test('simulate counts faults and write-backs, and needs no kernel', async () => {
    const text = `let r = simulate([1, 2, 3, 1], frames: 2, policy: "fifo", writes: [true, false, false, 0])
      expect [r.faults, r.hits, r.victims, r.writes, r.resident] == [4, 0, [1, 2], 1, [3, 1]]
      expect simulate([], policy: "opt").faults == 0
      boot(kernel: "paged")`;
    expect(await errorsOf(text)).toEqual([]);
  });

  test('reference plays one page at a time, and holds opt to its future', async () => {
    const text = `framesInit(2, policy: "opt", future: [1, 2, 3, 1])
      expect [reference(1), reference(2), reference(3)] == ["fault", "fault", "fault"]
      reference(2)
      expect [reference(1), frameStats().resident, frameStats().faults] == ["hit", [1, 3], 3]
      reference(1)`;
    expect(await errorsOf(text)).toEqual([
      'in the list of future references for opt, reference 4 is to page 1, not 2',
      'the list of future references for opt ends after 4 references',
    ]);
  });

  test.each(['simulate([1], frames: 0)', 'simulate([-1])', 'simulate([1], writes: [])', 'framesInit(policy: "opt")'])(
    '%s is an invalid argument',
    async (call) => expect(await errorsOf(`expect error "invalid-argument" { ${call} }`)).toEqual([]),
  );

  test.each([
    ['simulate([1, "2"])', 'only integers'],
    ['reference(1)', 'framesInit'],
  ])('%s is a mistake', (text, message) => expect(runLab(text)).rejects.toThrow(message));

  test('overrides replace the policy and the frames of simulate', async () => {
    const overrides = { policy: 'fifo', frames: 4 };
    const { snapshot } = await runLab('simulate([1, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5], frames: 3)', { overrides });
    expect(snapshot.pager).toMatchObject({ policy: 'fifo', capacity: 4, counts: { faults: 10 } });
  });
});
