import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FITS } from '../../src/model/allocator-state';
import { allocatePages, allocatePhysicalPages } from '../../src/kernel/paging/allocate';
import { releasePages, releasePhysicalPages } from '../../src/kernel/paging/release';
import { runLab } from '../support/lab';
import { PAGE, pagedLab, pagedMachine, passes, problemsOf, ramFor } from '../support/paged';
import { rounds } from '../support/rounds';

/** A pool as an array of booleans, searched page by page. */
function take(pool, fit, n) {
  const holes = [];
  pool.used.forEach((used, page) => {
    if (used) return;
    if (page > 0 && !pool.used[page - 1]) holes.at(-1).size++;
    else holes.push({ first: page, size: 1 });
  });
  const fitting = holes.filter(({ size }) => size >= n);
  const hole = {
    first: fitting[0],
    next: fitting.find(({ first, size }) => first + size > pool.rover) ?? fitting[0],
    best: fitting.toSorted((a, b) => a.size - b.size)[0],
    worst: fitting.toSorted((a, b) => b.size - a.size)[0],
  }[fit];
  if (!hole) return 0;
  pool.used.fill(true, hole.first, hole.first + n);
  pool.rover = hole.first + n;
  return pool.start + hole.first * PAGE;
}

const free = (pool, address) => (pool.used[(address - pool.start) / PAGE] = false);

/** allocatePages on a copy of the model, which is returned only if the call succeeds. */
function mapped(original, fit, type, n) {
  const model = structuredClone(original);
  const start = take(model[`${type}Virtual`], fit, n);
  if (!start) return undefined;
  for (let page = start; page < start + n * PAGE; page += PAGE) {
    const frame = take(model[type], fit, 1);
    if (!frame) return undefined;
    if (!model.tables.has(page >>> 22)) model.tables.set(page >>> 22, take(model.kernel, fit, 1));
    if (!model.tables.get(page >>> 22)) return undefined;
    model.frames.set(page, frame);
  }
  return { model, start };
}

function unmap(model, type, pages) {
  for (const page of pages) {
    free(model[type], model.frames.get(page));
    free(model[`${type}Virtual`], page);
    model.frames.delete(page);
  }
}

const pagesOf = (start, n) => Array.from({ length: n }, (_, index) => start + index * PAGE);

const operations = fc.array(
  fc.record({
    kind: fc.constantFrom('map', 'map', 'map', 'frames', 'release', 'release', 'touch'),
    type: fc.constantFrom('kernel', 'user'),
    n: fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 75 })),
    pick: fc.nat(),
  }),
  { maxLength: 50, size: 'max' },
);

describe.each(FITS)('%s fit', (fit) => {
  test.each(['none', 'fifo', 'lru'])('with evict %s, the pools and tables follow a naive model', (evict) => {
    fc.assert(
      fc.property(operations, (steps) => {
        const { kernel, call } = pagedMachine({ ram: ramFor(70), fit, evict });
        let model = { tables: new Map([[768, 0x101000]]), frames: new Map() };
        for (const { id, start, bitmap } of Object.values(kernel.pools)) {
          model[id] = { start, used: Array(Math.min(bitmap.pages, 1200)).fill(false), rover: 0 };
        }
        // Only the last 260 user pages of the model's 1,200 are free, so that its runs cross into a second table.
        kernel.pools.userVirtual.bitmap.set(0, 940, true);
        kernel.ram.fill(
          kernel.pools.userVirtual.bitmap.address + 150,
          0xff,
          kernel.pools.userVirtual.bitmap.pages / 8 - 150,
        );
        model.userVirtual.used.fill(true, 0, 940);
        let held = [];

        for (const { kind, type, n, pick } of steps) {
          const owner = kernel.owners[type.toUpperCase()];
          const run = held[pick % held.length];
          if (kind === 'frames') {
            const start = take(model[type], fit, n);
            expect(call(() => allocatePhysicalPages(kernel, owner, n))).toBe(start);
            if (start) held.push({ type, physical: true, pages: pagesOf(start, n) });
          } else if (kind === 'map') {
            const trial = structuredClone(model);
            const victims = evict === 'none' ? [] : held.filter((other) => other.type === type && !other.physical);
            let result = mapped(trial, fit, type, n);
            let evicted = 0;
            for (; !result && evicted < victims.length; result = mapped(trial, fit, type, n)) {
              unmap(trial, type, victims[evicted++].pages);
            }
            expect(call(() => allocatePages(kernel, owner, n))).toBe(result?.start ?? 0);
            if (result) {
              model = result.model;
              held = held.filter((other) => !victims.slice(0, evicted).includes(other));
              held.push({ type, pages: pagesOf(result.start, n) });
            }
          } else if (run && kind === 'touch') {
            if (!run.physical) call(() => kernel.memory.read8(run.pages[0]));
            if (evict === 'lru') held = [...held.filter((other) => other !== run), run];
          } else if (run) {
            const start = run.pages[pick % run.pages.length];
            const pages = pagesOf(start, n).filter((_, index) =>
              pagesOf(start, index + 1).every((page) => run.pages.includes(page)),
            );
            const release = run.physical ? releasePhysicalPages : releasePages;
            expect(call(() => release(kernel, kernel.owners[run.type.toUpperCase()], start, pages.length))).toBe(1);
            if (run.physical) pages.forEach((frame) => free(model[run.type], frame));
            else unmap(model, run.type, pages);
            run.pages = run.pages.filter((page) => !pages.includes(page));
            held = held.filter((other) => other.pages.length > 0);
          }
        }

        for (const { id, start, bitmap } of Object.values(kernel.pools)) {
          const bits = model[id].used.map(
            (_, page) => (kernel.ram.read8(bitmap.address + (page >> 3)) >> (page % 8)) & 1,
          );
          expect(bits.join(''), id).toBe(model[id].used.map(Number).join(''));
          if (!id.endsWith('Virtual')) continue;
          const pages = pagesOf(start, bits.length);
          expect(pages.map((page) => kernel.space.physical(page))).toEqual(pages.map((page) => model.frames.get(page)));
        }
      }),
      { numRuns: rounds(30) },
    );
  });

  test('a failed allocatePages leaves every byte of RAM, and the rovers, as they were', () => {
    const { kernel, context, call } = pagedMachine({ ram: ramFor(2100), fit });
    const { KERNEL, USER } = kernel.owners;
    const junk = call(() => allocatePages(kernel, KERNEL, 700));
    call(() => kernel.memory.fill(junk, 0xa5, 700 * PAGE));
    call(() => releasePages(kernel, KERNEL, junk, 700));
    const state = () => ({
      ram: kernel.ram.read(0, kernel.ram.size),
      rovers: Object.values(kernel.pools).map(({ rover }) => rover),
    });
    const before = state();
    for (const [owner, n] of [
      [KERNEL, 2099],
      [USER, 2101],
    ]) {
      expect([call(() => allocatePages(kernel, owner, n)), context.lastError]).toEqual([0, 'out-of-memory']);
      expect(Buffer.compare(state().ram, before.ram)).toBe(0);
      expect(state().rovers).toEqual(before.rovers);
    }
  });
});

describe('boot', () => {
  test('prints the pools, giving an odd frame to the user', async () => {
    const { output } = await passes('', `ram: ${ramFor(9) + PAGE + 100}`);
    expect(
      output
        .trim()
        .split('\n')
        .map((line) => line.split(/ +/)),
    ).toEqual([
      ['pool', 'start', 'pages', 'bitmap'],
      ['kernel', '0x200000', '9', '0x10000'],
      ['user', '0x209000', '10', '0x10002'],
      ['kernelVirtual', '0xc0100000', '9', '0x10004'],
      ['userVirtual', '0x8048000', '753592', '0x10006'],
    ]);
  });

  test('takes a machine of 2 MiB, whose pools are empty', async () => {
    await passes('expect [allocatePages(KERNEL, 1), allocatePages(USER, 1)] == [NULL, NULL]', 'ram: 2M, evict: "lru"');
  });

  test("keeps the largest machine's kernel pages clear of PDE 1023", async () => {
    await passes('let v = pool("kernelVirtual")\nexpect v.start + v.pages * PAGE_SIZE == 0xFFC00000', 'ram: 2G');
  });

  test.each(['ram: 2M - 1', 'frames: 0', 'tlb: -1', 'frames: 3, replace: "opt"'])('refuses %s', async (boot) => {
    expect(await problemsOf('', boot)).toEqual([expect.stringMatching(/^invalid-argument: /)]);
  });

  test('is named by a paging call on the flat kernel', async () => {
    await expect(runLab('allocatePages(KERNEL, 1)')).rejects.toThrow('boot(kernel: "paged")');
  });
});

describe('a refused call says why', () => {
  const SET_UP = 'let p = allocatePages(KERNEL, 4); let f = allocatePhysicalPages(USER, 2)\n';
  const P = '0xc0100000 (4 pages, allocated at line 2)';

  test.each([
    ['releasePages(KERNEL, p, 4)\nreleasePages(KERNEL, p, 4)', `double-free: ${P} was already freed at line 3`],
    [
      'releasePages(KERNEL, p + 8K, 1)\nreleasePages(KERNEL, p, 4)',
      'double-free: 0xc0102000 (1 page, allocated at line 2) was already freed at line 3',
    ],
    [
      'releasePages(KERNEL, p, 5)',
      `double-free: releasing 5 pages goes past the end of ${P}: 0xc0104000 is free already`,
    ],
    ['releasePages(KERNEL, p + 4, 1)', 'invalid-free: 0xc0100004 is not the start of a page'],
    [
      'releasePages(KERNEL, p + 1M, 1)',
      'invalid-free: 0xc0200000 is not an address that the kernelVirtual pool has returned',
    ],
    [
      'releasePages(KERNEL, NULL, 1)',
      'invalid-free: 0x0 lies outside the kernelVirtual pool (0xc0100000 to 0xc3f70000)',
    ],
    [
      'releasePages(KERNEL, p, 4G)',
      'invalid-free: 4294967296 pages from 0xc0100000 would pass the end of the kernelVirtual pool at 0xc3f70000',
    ],
    [
      'releasePages(USER, p, 4)',
      `invalid-free: ${P} came from the kernelVirtual pool, not the userVirtual pool: use releasePages(KERNEL, ...)`,
    ],
    [
      'releasePhysicalPages(KERNEL, vaddr2paddr(p + 4K), 1)',
      'invalid-free: frame 0x201000 holds page 0xc0101000: release that with releasePages',
    ],
    [
      'allocatePages(USER, 1)\nreleasePhysicalPages(KERNEL, 0x204000, 1)',
      'invalid-free: frame 0x204000 is the page table of PDE 32',
    ],
    [
      'releasePhysicalPages(USER, f, 2)\nreleasePhysicalPages(USER, f, 1)',
      'double-free: 0x4070000 (2 pages, allocated at line 2) was already freed at line 3',
    ],
    [
      'write8(pool("kernelVirtual").bitmap, 0)\nreleasePages(KERNEL, p, 4)',
      `double-free: the bit of 0xc0100000 is clear, though it belongs to ${P}`,
    ],
    ['allocatePages(KERNEL, 0)', 'invalid-argument: n must be at least 1, but is 0'],
    ['allocatePages(7, 1)', 'invalid-argument: type must be KERNEL or USER, but is 7'],
    ['pte(4G)', 'invalid-argument: 0x100000000 is not a 32-bit address'],
    [
      'allocatePages(USER, 16000)',
      'out-of-memory: 16000 pages wanted; free frames in the user pool: 15982 (too little in total)',
    ],
    [
      'allocatePages(KERNEL, 15966)',
      'out-of-memory: 15966 pages wanted; page tables use frames too, so the kernel pool needs 15981 free frames, but it has 15980 (too little in total)',
    ],
    [
      'write32(toPDE(0xC0400000), 0x83)\nallocatePages(KERNEL, 1000)',
      'corrupt-chain: PDE 769 is 0x83, a 4 MiB page, so 0xc0400000 can have no PTE',
    ],
  ])('%s', async (text, problem) => {
    expect(await problemsOf(SET_UP + text)).toEqual([problem]);
  });

  test('and changes nothing', async () => {
    await passes(`${SET_UP}let before = holes(pool("kernel"))
      expect error "double-free" { releasePages(KERNEL, p, 5) }
      expect [holes(pool("kernel")), pte(p)] == [before, 0x200007]`);
  });

  test('out of memory names fragmentation', async () => {
    const text =
      'let f = allocatePhysicalPages(USER, 8)\nreleasePhysicalPages(USER, f, 3)\nallocatePhysicalPages(USER, 4)';
    expect(await problemsOf(text, `ram: ${ramFor(10)}`)).toEqual([expect.stringContaining('(fragmentation)')]);
  });
});

describe('eviction', () => {
  const SMALL = `ram: ${ramFor(10)}, evict: "fifo"`;

  test('is printed, and later misuse names it', async () => {
    const text =
      'let a = allocatePages(KERNEL, 6)\nallocatePages(KERNEL, 5)\nread8(a + 5 * 4K)\nreleasePages(KERNEL, a + 5 * 4K, 1)';
    const { output, problems } = await pagedLab(text, SMALL);
    expect(output).toContain('FIFO evicted 0xc0100000 (6 pages, allocated at line 2) to make room for 5 pages\n');
    expect(problems.map(({ message }) => message)).toEqual([
      expect.stringMatching(/not present, because 0xc0105000 .* was evicted at line 3$/),
      expect.stringMatching(/was already evicted at line 3$/),
    ]);
  });

  test('spares reserved pages, and the other type', async () => {
    const text = `reservePages(KERNEL, 4); allocatePages(KERNEL, 2); allocatePages(USER, 9)
      expect [allocatePages(KERNEL, 7), len(blocks(pool("kernelVirtual")))] == [NULL, 2]
      expect [allocatePages(KERNEL, 6), len(blocks(pool("userVirtual")))] == [0xC0104000, 1]`;
    await passes(text, SMALL);
  });

  test('ends the partitions in the evicted pages', async () => {
    const text = `let dp = dPartitionInit(allocatePages(KERNEL, 6), 8K)
      expect dPartitionAlloc(dp, 16) == dp + 12
      allocatePages(KERNEL, 6)
      expect error "invalid-argument" { dPartitionAlloc(dp, 16) }`;
    await passes(text, SMALL);
  });
});

test('the allocator obeys a bitmap that the lab has edited', async () => {
  await passes(`let user = pool("user")
    let f = allocatePhysicalPages(USER, 64)
    write8(user.bitmap + 8, 0x0f)
    expect allocatePhysicalPages(USER, 1) == f + 68 * 4K
    write8(user.bitmap + 1, 0xfd)
    expect allocatePhysicalPages(USER, 1) == f + 9 * 4K
    memset(user.bitmap + 1000, 0xff, 1)
    expect allocatePhysicalPages(USER, 7950) == f + 8008 * 4K`);
});

describe('Step Into', () => {
  test('tells each frame, table and PTE in order', async () => {
    const { story } = await passes('allocatePages(KERNEL, 767)\nallocatePages(KERNEL, 2)', '', { explain: true });
    expect(story.slice(-7)).toEqual([
      'the hole at 0xc03ff000 has 15217 pages, 2 needed: take it',
      'the kernelVirtual bitmap marks 2 pages from bit 767 as used: 0xc03ff000',
      'take frame 0x4ff000 from the kernel pool for page 0xc03ff000',
      'write PTE 1023 under PDE 768 = 0x4ff007: page 0xc03ff000 lies in frame 0x4ff000',
      'take frame 0x500000 from the kernel pool for page 0xc0400000',
      'PDE 769 absent: frame 0x501000 becomes its table',
      'write PTE 0 under PDE 769 = 0x500007: page 0xc0400000 lies in frame 0x500000',
    ]);
  });

  test('folds a long run, but not its new table', async () => {
    const { story } = await passes('releasePages(KERNEL, allocatePages(KERNEL, 1000), 1000)', '', { explain: true });
    expect(story.length).toBeLessThan(40);
    expect(story).toContain('the pages up to 0xc03ff000 are mapped in the same way: 768 of 1000');
    expect(story).toContain('PDE 769 absent: frame 0x501000 becomes its table');
  });
});
