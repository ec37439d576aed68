/** The trees, the map and the timeline are drawn by different code, from different requests. They must say the same. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { POLICIES } from '../../src/base/policies';
import { chainsTree } from '../../src/extension/trees/chains';
import { framesTree } from '../../src/extension/trees/frames';
import { diff } from '../../src/model/patch';
import { contentsOf } from '../../src/picture/webview/contents';
import { Model } from '../../src/picture/webview/model';
import { launched } from '../support/debugger';
import { everyNode } from './support';

const blockLab = fc
  .array(fc.tuple(fc.nat(3), fc.nat(2), fc.integer({ min: 8, max: 40 })), { minLength: 6 })
  .map((steps) => {
    const kinds = [
      [(size) => `dPartitionAlloc(dp, ${size})`, (name) => `dPartitionFree(dp, ${name})`],
      [() => 'eFPartitionAlloc(ef)', (name) => `eFPartitionFree(ef, ${name})`],
      [(size) => `buddyAlloc(bs, ${size})`, (name) => `buddyFree(bs, ${name})`],
    ];
    const frees = new Map();
    const lines = steps.map(([slot, kind, size], at) => {
      const free = frees.get(slot);
      if (free && frees.delete(slot)) return free;
      frees.set(slot, kinds[kind][1](`v${at}`));
      return `let v${at} = ${kinds[kind][0](size)}`;
    });
    const setUp =
      'let dp = dPartitionInit(malloc(256), 256); let ef = eFPartitionInit(malloc(160), 32, 4); let bs = buddyInit(256)';
    return [setUp, ...lines].join('\n');
  });

const pagingLab = fc
  .tuple(
    fc.constantFrom(...POLICIES.filter((policy) => policy !== 'opt')),
    fc.integer({ min: 1, max: 3 }),
    fc.array(fc.nat(4), { minLength: 8, maxLength: 30, size: 'max' }),
  )
  .map(([policy, frames, pages]) =>
    [
      `boot(kernel: "paged", frames: ${frames}, replace: "${policy}"); let base = reservePages(USER, 5)`,
      ...pages.map((page) => `write8(base + ${page} * PAGE_SIZE, 1)`),
    ].join('\n'),
  );

const moves = fc.array(fc.oneof(fc.constantFrom('next', 'stepIn', 'stepIn', 'stepBack', 'stepOut'), fc.nat(99)), {
  minLength: 10,
  maxLength: 10,
});

/** What the webview draws of this stop, by tab and figure. */
async function picturesAt(lab, width) {
  const model = new Model();
  const { state } = lab;
  const previous = diff(state.snapshot, undefined);
  model.take({ type: 'moment', session: 1, ended: false, patch: diff(undefined, state), previous });
  model.take({ type: 'timeline', timeline: await lab.ask('memoryLab/timeline', { samples: 200 }) });
  const drawn = (tab) => {
    model.take({ type: 'tab', tab });
    return new Map(contentsOf(model, width).figures.map(({ id, draw }) => [id, draw(width)]));
  };
  return { scene: model.scene, map: drawn('map'), timeline: drawn('timeline') };
}

const spotsOf = (picture, wanted) => picture.spots.filter(({ kind }) => kind === wanted);
const extent = ({ span }) => `${span.start}-${span.end}`;
const pageIn = (text) => /page (0x[\da-f]{4})/i.exec(text)?.[1];

/** The rectangles that the drawn cursor passes through. */
function underCursor(lane) {
  const cursor = lane.shapes.find(({ attributes }) => attributes.class === 'cursor');
  const x = Number(/^M([\d.]+)/.exec(cursor.attributes.d)[1]);
  return spotsOf(lane, 'life').filter(({ box }) => box.x < x && x < box.x + box.width);
}

function compareBlocks({ scene, map, timeline }, isInCall) {
  const rows = everyNode(chainsTree(scene));
  let compared = 0;
  for (const { id } of scene.snapshot.allocators.filter(({ site }) => site.source !== 'boot')) {
    const inTree = rows
      .filter((row) => row.id.startsWith(`${id}/block/`))
      .map(({ bytes: { range } }) => `${range.address}-${range.address + range.length}`);
    expect([...new Set(spotsOf(map.get(id), 'block').map(extent))].sort()).toEqual(inTree.sort());
    const lane = timeline.get(`timeline:${id}`);
    if (!lane || isInCall) continue;
    expect(underCursor(lane).map(extent).sort()).toEqual(inTree);
    compared += inTree.length;
  }
  return compared;
}

function compareFrames({ scene, map, timeline }, isInCall) {
  const rows = everyNode(framesTree(scene)).filter(({ id }) => id.startsWith('frame/'));
  const inTree = rows.map(({ label }) => pageIn(label));
  if (inTree.length === 0) return 0;
  const pages = (spots) => spots.flatMap(({ details }) => pageIn(details().join(' ')) ?? []);
  expect(pages(spotsOf(map.get('frames'), 'frame'))).toEqual(inTree);
  const lane = timeline.get('timeline:frames');
  if (!lane || isInCall) return 0;
  expect(pages(underCursor(lane).sort((a, b) => a.span.start - b.span.start))).toEqual(inTree);
  // A rectangle may be too narrow for its page, so the page must be there to read beside the plot.
  const { x, width } = lane.tracks[0].box;
  const beside = lane.shapes.filter(({ text, attributes }) => text?.startsWith('0x') && attributes.x > x + width);
  expect(beside.map(({ text }) => text)).toEqual(inTree);
  return inTree.length;
}

test.each([
  ['blocks', blockLab, compareBlocks, 1200],
  ['frames', pagingLab, compareFrames, 480],
])('the trees, the map and the timeline agree on the %s at every stop', async (_, labs, compare, width) => {
  let compared = 0;
  const lab = await launched('', { stopAtEnd: true });
  await lab.begin();
  const agrees = fc.asyncProperty(labs, moves, async (text, steps) => {
    await lab.go('restart', { arguments: { text } });
    for (const step of ['stepBack', ...steps]) {
      const isAtEnd = lab.state.where?.kind === 'end';
      if (typeof step === 'number') await lab.go('memoryLab/travel', { call: step % (lab.state.calls + 1) });
      else await lab.go(isAtEnd ? 'stepBack' : step);
      compared += compare(await picturesAt(lab, width), lab.state.decision !== undefined);
    }
  });
  await fc.assert(agrees, { numRuns: 8 });
  expect(compared).toBeGreaterThan(20);
});
