/** What the policies say of their choices. */
import { t } from '../../base/messages';
import { decision, listing, type Decision, type Listing } from '../core/decision';
import type { FrameTable } from './frame-table';

const FIFO = listing('fifo', [
  'frame fifo() {',
  '  // A loaded page joins the end of the queue. A hit changes nothing.',
  ['victim', '  return queue.first;'],
  '}',
]);

const LRU = listing('lru', [
  'frame lru() {',
  '  // Every reference moves its page to the end of the queue.',
  ['victim', '  return queue.first;'],
  '}',
]);

const MRU = listing('mru', [
  'frame mru() {',
  '  // Every reference moves its page to the end of the queue.',
  ['victim', '  return queue.last;'],
  '}',
]);

const RANDOM = listing('randomChoice', ['frame randomChoice() {', ['victim', '  return random(frames);'], '}']);

const OPT = listing('opt', [
  'frame opt() {',
  '  if (some page is never used again)',
  ['never-used', '    return the one of them that was loaded last;'],
  ['victim', '  return the page whose next use is furthest away;'],
  '}',
]);

const CLOCK = listing('clock', [
  'frame clock() {',
  '  for (;;) {',
  '    frame = hand; hand = (hand + 1) % frames;',
  ['victim', '    if (!frame.used) return frame;'],
  ['second-chance', '    frame.used = 0;'],
  '  }',
  '}',
]);

const ENHANCED_CLOCK = listing('enhancedClock', [
  'frame enhancedClock() {',
  '  for (;;) {',
  ['none-clean', '    for (each frame, one turn from the hand)'],
  ['clean-victim', '      if (!frame.used && !frame.dirty) return frame;'],
  '    for (each frame, one turn from the hand) {',
  ['dirty-victim', '      if (!frame.used && frame.dirty) return frame;'],
  ['second-chance', '      frame.used = 0;'],
  '    }',
  '  }',
  '}',
]);

const AGING = listing('aging', [
  'void tick() {',
  '  for (each frame) {',
  ['tick', '    frame.counter = frame.used << 7 | frame.counter >> 1;'],
  '    frame.used = 0;',
  '  }',
  '}',
  '',
  'frame aging() {',
  ['victim', '  return the lowest (used, counter), or the oldest of equal ones;'],
  '}',
]);

const LFU = listing('lfu', [
  'frame lfu() {',
  '  // A load sets the count to 1, and a hit adds 1.',
  ['victim', '  return the lowest count, or the oldest of equal ones;'],
  '}',
]);

const MFU = listing('mfu', [
  'frame mfu() {',
  '  // A load sets the count to 1, and a hit adds 1.',
  ['victim', '  return the highest count, or the oldest of equal ones;'],
  '}',
]);

const NRU = listing('nru', [
  'void tick() {',
  ['tick', '  for (each frame) frame.used = 0;'],
  '}',
  '',
  'frame nru() {',
  '  for (each frame) frame.class = 2 * frame.used + frame.dirty;',
  ['victim', '  return the lowest class, or the oldest of equal ones;'],
  '}',
]);

const WORKING_SET = listing('workingSet', [
  'void afterEachReference() {',
  '  if (queue.first is in none of the last `window` references)',
  ['expired', '    evict(queue.first);'],
  '}',
  '',
  'frame workingSet() {  // when no frame is empty',
  ['victim', '  return queue.first;'],
  '}',
]);

/** A step lists the counters of this many pages. The Frames view has them all. */
const MOST_COUNTERS = 32;

interface Counters {
  detail(frame: number): string;
}

function countersByPage(table: FrameTable, counters: Counters): [page: string, counter: string][] {
  const listed: [string, string][] = [];
  for (let frame = 0; frame < table.extent && listed.length < MOST_COUNTERS; frame++) {
    if (table.isOccupied(frame)) listed.push([table.nameOf(table.pageIn(frame)), counters.detail(frame)]);
  }
  return listed;
}

const asVariables = (counters: readonly [string, string][]): Record<string, string> =>
  Object.fromEntries(counters.map(([page, counter]) => [`counter[${page}]`, counter]));

/** A decision about the page in one frame. */
function about<Label extends string>(
  outline: Listing<Label>,
  kind: NoInfer<Label>,
  table: FrameTable,
  frame: number,
  say: (page: string) => string,
  more: Decision['variables'] = {},
): Decision {
  const page = table.nameOf(table.pageIn(frame));
  const variables = {
    frame: table.frameName(frame),
    page,
    used: table.isUsed(frame),
    dirty: table.isDirty(frame),
    ...more,
  };
  return decision(outline, kind, () => say(page), variables, { kind: 'frame', index: frame });
}

export const oldest = (table: FrameTable, frame: number): Decision =>
  about(FIFO, 'victim', table, frame, (page) => t('page {0} was loaded first: it is the victim', page));

export const leastRecent = (table: FrameTable, frame: number): Decision =>
  about(LRU, 'victim', table, frame, (page) => t('page {0} is the least recently used: it is the victim', page));

export const mostRecent = (table: FrameTable, frame: number): Decision =>
  about(MRU, 'victim', table, frame, (page) => t('page {0} was used last: it is the victim', page));

export const drawn = (table: FrameTable, frame: number): Decision =>
  about(RANDOM, 'victim', table, frame, (page) => t('page {0} is chosen at random: it is the victim', page));

export function furthest(table: FrameTable, frame: number, nextUse: number): Decision {
  if (nextUse === Infinity) {
    return about(OPT, 'never-used', table, frame, (page) => t('page {0} is never used again: it is the victim', page));
  }
  const say = (page: string): string =>
    t('page {0} is needed last, at reference {1}: it is the victim', page, nextUse + 1);
  return about(OPT, 'victim', table, frame, say, { nextUse: String(nextUse + 1) });
}

const spared = (page: string): string => t('page {0} has its use bit set: the hand clears it and moves on', page);

export const secondChance = (table: FrameTable, frame: number, hand: number): Decision =>
  about(CLOCK, 'second-chance', table, frame, spared, { hand: table.frameName(hand) });

export function unused(table: FrameTable, frame: number, hand: number): Decision {
  const say = (page: string): string => t('page {0} has its use bit clear: it is the victim', page);
  return about(CLOCK, 'victim', table, frame, say, { hand: table.frameName(hand) });
}

export function noneClean(table: FrameTable, hand: number): Decision {
  const say = (): string => t('no page is both unused and clean: look for an unused dirty one');
  return decision(ENHANCED_CLOCK, 'none-clean', say, { hand: table.frameName(hand) }, { kind: 'frame', index: hand });
}

export const passedOver = (table: FrameTable, frame: number, hand: number): Decision =>
  about(ENHANCED_CLOCK, 'second-chance', table, frame, spared, { hand: table.frameName(hand) });

export function lowestClass(table: FrameTable, frame: number, hand: number): Decision {
  const dirty = table.isDirty(frame);
  const say = (page: string): string =>
    dirty
      ? t('page {0} is dirty but unused: it is the victim', page)
      : t('page {0} is unused and clean: it is the victim', page);
  return about(ENHANCED_CLOCK, dirty ? 'dirty-victim' : 'clean-victim', table, frame, say, {
    hand: table.frameName(hand),
  });
}

export function tick(table: FrameTable, aging: Counters): Decision {
  const counters = countersByPage(table, aging);
  const more = table.count > counters.length ? ' …' : '';
  const say = (): string =>
    t(
      'a tick: each counter shifts right, its use bit becomes its top bit, and the use bit is cleared. The counters by page: {0}',
      counters.map(([page, counter]) => `${page}: ${counter}`).join(', ') + more,
    );
  return decision(AGING, 'tick', say, asVariables(counters));
}

export function lowestAge(table: FrameTable, frame: number, aging: Counters): Decision {
  const counter = aging.detail(frame);
  const used = Number(table.isUsed(frame));
  const say = (page: string): string =>
    t('page {0} ranks lowest, with use bit {1} and counter {2}: it is the victim', page, used, counter);
  return about(AGING, 'victim', table, frame, say, { counter, ...asVariables(countersByPage(table, aging)) });
}

export function leastFrequent(table: FrameTable, frame: number, count: number): Decision {
  const say = (page: string): string => t('page {0} has the lowest count, {1}: it is the victim', page, count);
  return about(LFU, 'victim', table, frame, say, { count: String(count) });
}

export function mostFrequent(table: FrameTable, frame: number, count: number): Decision {
  const say = (page: string): string => t('page {0} has the highest count, {1}: it is the victim', page, count);
  return about(MFU, 'victim', table, frame, say, { count: String(count) });
}

export const useBitsCleared = (): Decision => decision(NRU, 'tick', () => t('a tick: every use bit is cleared'), {});

export function notRecent(table: FrameTable, frame: number, lowest: number): Decision {
  const say = (page: string): string =>
    t(
      'page {0} is in the lowest class, {1} (use bit {2}, dirty bit {3}): it is the victim',
      page,
      lowest,
      lowest >> 1,
      lowest & 1,
    );
  return about(NRU, 'victim', table, frame, say, { class: String(lowest) });
}

export function outsideWindow(table: FrameTable, frame: number, window: number): Decision {
  const say = (page: string): string =>
    t('page {0} was not used in the last {1} {1|reference|references}: it leaves the working set', page, window);
  return about(WORKING_SET, 'expired', table, frame, say, { window: String(window) });
}

export function nextToLeave(table: FrameTable, frame: number, window: number): Decision {
  const say = (page: string): string => t('page {0} is the next to leave the working set: it is the victim', page);
  return about(WORKING_SET, 'victim', table, frame, say, { window: String(window) });
}

export const classDetail = (lowest: number): string => t('class {0}', lowest);

export const lastUseDetail = (reference: number): string => t('last at reference {0}', reference);

export const countDetail = (count: number): string => t('count {0}', count);

export const nextUseDetail = (nextUse: number): string =>
  nextUse === Infinity ? t('never used again') : t('next at reference {0}', nextUse + 1);
