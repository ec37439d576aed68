// The boundaries that random sequences seldom reach. Each case is a lab whose expectations must all pass.
import { describe, expect, test } from 'vitest';
import { errorsOf } from '../support/flat';
import { runLab } from '../support/lab';

const passes = async (lab) => expect(await errorsOf(lab)).toEqual([]);

/** Blocks b[0] to b[n], of which those with an even index are freed again. The rest of the region is taken too. */
const withHoles = (options, sizes) => `let dp = dPartitionInit(malloc(0x200), 0x200, ${options})
  function take(size) { return dPartitionAlloc(dp, size) }
  function give(block) { return dPartitionFree(dp, block) }
  let b = []
  for (let size of [${sizes.flatMap((size) => [size, 8])}]) push(b, take(size))
  let rest = take(stats(dp).largest - ${options.includes('table') ? 0 : 8})
  for (let i = 0; i < len(b); i += 2) give(b[i])
  expect stats(dp).holes == ${sizes.length}
`;

describe.each(['chain', 'table'])('a dPartition with the layout %s', (layout) => {
  const lab = (fit, sizes) => withHoles(`fit: "${fit}", layout: "${layout}"`, sizes);

  test.each([
    ['best', [64, 32, 48, 32], 2],
    ['worst', [32, 64, 48, 64], 2],
    ['first', [8, 64, 32], 2],
  ])('under %s fit takes the lowest of the holes %j that suit it', (fit, sizes, index) =>
    passes(`${lab(fit, sizes)}expect take(24) == b[${index}]`),
  );

  test('under next fit goes on from the hole used last, and round the end', () =>
    passes(`${lab('next', [16, 64, 32, 16])}
      expect take(40) == b[2]
      let small = take(8)
      expect small > b[2] && small < b[3]
      expect take(32) == b[4]
      expect take(16) == b[6]
      expect take(16) == b[0]`));

  test('under next fit keeps its place when a hole appears below it, and searches below it last', () =>
    passes(`${lab('next', [32, 64, 16])}
      let big = take(40)
      give(b[1])
      expect take(8) > big
      expect take(32) == b[0]`));

  test('shows a rover only under next fit', async () => {
    const roverOf = async (fit) => {
      const { rover, holes } = (await runLab(`${lab(fit, [16, 64, 32])}take(40)`)).snapshot.allocators[1];
      return holes.findIndex(({ start }) => start === rover);
    };
    expect([await roverOf('next'), await roverOf('first')]).toEqual([1, -1]);
  });

  test('counts the records that a search and a free look at', () =>
    passes(`${lab('best', [16, 64, 32])}
      let before = stats(dp).visited
      take(24)
      expect stats(dp).visited == before + 3
      give(rest)
      expect stats(dp).visited > before + 4`));
});

test.each([
  ['a rest of 8 bytes goes with the block', 24, 0],
  ['a rest of 12 bytes stays a hole', 20, 1],
])('%s', (_, size, holes) => passes(`${withHoles('align: 4', [32])}take(${size})\nexpect stats(dp).holes == ${holes}`));

test("next fit's rover follows its hole into a merge, and starts again after the chain was empty", () =>
  passes(`${withHoles('fit: "next"', [8, 16, 64])}
    let big = take(24)
    give(big)
    give(b[3])
    expect take(8) == b[2]
    while (stats(dp).holes > 0) take(8)
    give(b[5])
    give(b[1])
    expect take(8) == b[5]`));

test('an index table keeps its entries sorted, and refuses when they are all used', () =>
  passes(`let dp = dPartitionInit(malloc(0x40), 0x40, layout: "table")
    let b = []
    for (let i = 0; i < 4; i++) push(b, dPartitionAlloc(dp, 4))
    expect error "out-of-memory" { dPartitionAlloc(dp, 4) }
    dPartitionFree(dp, b[1])
    expect error "out-of-memory" { dPartitionAlloc(dp, 0x40) }
    expect dPartitionAlloc(dp, 4) == b[1]
    for (let i = 0; i < 4; i++) expect read16(dp + 4 + 4 * i) == b[i] - dp`));

describe('damage is refused by the call that would act on it', () => {
  const refused = async (setUp, damage, call) => {
    const { errors } = await runLab(`${setUp}\n${damage}\n${call}`);
    expect(errors.filter(({ kind }) => kind === 'corrupt-chain')).toHaveLength(1);
  };

  // A hole's size is at b[i] - 4, and its link at b[i].
  test.each([
    ['write32(dp, 7)', 'take(8)'],
    ['write32(dp, 7)', 'give(b[1])'],
    ['write32(b[0] - 4, 4)', 'take(40)'],
    ['write32(b[0] - 4, 0x1000)', 'take(8)'],
    ['write32(b[0] - 4, 0x1000)', 'give(b[5])'],
    ['write32(b[0] - 4, 28)', 'take(24)'],
    ['write32(b[0] - 4, 28)', 'give(b[1])'],
    ['write32(b[2] - 4, 0x100)', 'give(b[1])'],
    ['write32(b[2] - 4, 0x100)', 'take(24)'],
    ['write32(b[0], b[0] - 4)', 'take(40)'],
    ['write32(b[0], b[0])', 'take(40)'],
    ['write32(b[0], dp + 0x200 - 4)', 'take(40)'],
    ['write32(b[0], b[1]); write32(b[1], 8); write32(b[1] + 4, 0)', 'give(b[1])'],
  ])('in a chain: %s, then %s', (damage, call) => refused(withHoles('fit: "first"', [16, 32, 64]), damage, call));

  test.each(['write32(dp, 7)', 'write16(dp + 4, read16(dp + 4) - 4)', 'write16(dp + 6, 4)', 'write32(dp + 12, 0)'])(
    'in an index table: %s',
    (damage) => refused(withHoles('layout: "table"', [16, 32]), damage, 'take(8)'),
  );

  const equalBlocks = (layout) => `let efp = eFPartitionInit(malloc(0x100), 8, 4, layout: "${layout}")
    let a = eFPartitionAlloc(efp)
    let b = eFPartitionAlloc(efp)`;
  test.each([
    ['chain', 'write32(efp, 5)', 'eFPartitionAlloc(efp)'],
    ['chain', 'write32(efp + 4, 12)', 'eFPartitionFree(efp, a)'],
    ['chain', 'write32(efp + 8, b)', 'eFPartitionAlloc(efp)'],
    ['chain', 'write32(efp + 8, b)', 'eFPartitionFree(efp, b)'],
    ['chain', 'write32(b + 8, b + 8)', 'eFPartitionAlloc(efp)'],
    ['chain', 'write32(b + 8, b + 20)', 'eFPartitionAlloc(efp)'],
    ['chain', 'write32(b + 8, b + 24)', 'eFPartitionAlloc(efp)'],
    ['flags', 'write32(b + 8, 7)', 'eFPartitionAlloc(efp)'],
    ['flags', 'write32(a - 4, 0)', 'eFPartitionAlloc(efp)'],
    ['flags', 'write32(a - 4, 7)', 'eFPartitionFree(efp, a)'],
  ])('in an eFPartition with a %s: %s, then %s', (layout, damage, call) => refused(equalBlocks(layout), damage, call));
});

test.each([
  ['invalid-argument', 'coremapInit(100, base: 10, holes: [[20, 0]])'],
  ['invalid-argument', 'coremapInit(100, base: 10, holes: [[9, 5]])'],
  ['invalid-argument', 'coremapInit(100, base: 10, holes: [[100, 11]])'],
  ['invalid-argument', 'coremapInit(100, base: 10, holes: [[29, 5], [20, 10]])'],
  ['invalid-argument', 'coremapInit(100, base: 10, holes: []); lfree(0, 20)'],
  ['invalid-argument', 'coremapInit(100, base: 10, holes: []); lfree(5, 0)'],
  ['invalid-free', 'coremapInit(100, base: 10, holes: []); lfree(5, 9)'],
  ['invalid-free', 'coremapInit(100, base: 10, holes: []); lfree(11, 100)'],
  ['invalid-argument', 'dPartitionInit(malloc(16), 16)'],
  ['invalid-argument', 'eFPartitionTotalSize(4G, 4G)'],
  ['out-of-memory', 'buddyAlloc(buddyInit(64, base: 0), 65)'],
  ['out-of-memory', 'let h = buddyInit(64, base: 0); buddyAlloc(h, 1); buddyAlloc(h, 33)'],
  ['double-free', 'let e = eFPartitionInit(malloc(64), 8, 2); eFPartitionFree(e, e + 12)'],
  ['double-free', 'let e = eFPartitionInit(malloc(64), 8, 2, layout: "flags"); eFPartitionFree(e, e + 12)'],
  ['invalid-free', 'let e = eFPartitionInit(malloc(64), 8, 2); eFPartitionFree(e, e + 4)'],
])('%s: %s', (kind, calls) => passes(`expect error "${kind}" { ${calls} }`));

test.each([
  'expect holes(coremapInit(100, base: 10, holes: [[100, 10], [10, 5]])) == [[10, 5], [100, 10]]',
  'expect holes(buddyInit(16, min: 16, base: 0)) == [[0, 16]]',
  'expect dPartitionInit(malloc(17), 17) != 0',
  'expect dPartitionInit(malloc(0x10000), 0x10000, layout: "table") != 0',
  `let m = coremapInit(100, base: 0, fit: "first", order: "size-down", holes: [[0, 10], [20, 30], [60, 25]])
   expect holes(m) == [[20, 30], [60, 25], [0, 10]]
   lmalloc(10)
   expect holes(m) == [[60, 25], [30, 20], [0, 10]]`,
  `let m = coremapInit(100, base: 0, fit: "first", order: "size-up", holes: [[0, 30], [40, 10], [60, 40]])
   lmalloc(25)
   expect holes(m) == [[25, 5], [40, 10], [60, 40]]`,
  `let e = eFPartitionInit(malloc(64), 8, 3)
   let b = [eFPartitionAlloc(e), eFPartitionAlloc(e)]
   eFPartitionFree(e, b[0])
   eFPartitionFree(e, b[1])
   expect stats(e).visited == 3`,
  `let e = eFPartitionInit(malloc(64), 8, 2, layout: "flags")
   expect [eFPartitionAlloc(e), eFPartitionAlloc(e)] == [e + 12, e + 24]
   expect error "out-of-memory" { eFPartitionAlloc(e) }
   expect stats(e).visited == 5`,
])('what is just allowed works (%#)', passes);
