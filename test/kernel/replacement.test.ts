import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { POLICIES } from '../../src/base/policies';
import { Random } from '../../src/base/random';
import { CallContext } from '../../src/kernel/core/context';
import { futureOf } from '../../src/kernel/replacement/opt';
import { Simulation } from '../../src/kernel/replacement/simulation';
import { Checkpoint } from '../../src/machine/checkpoint';

/** Each policy as docs/paging.md words it, with a scan wherever the real one has a data structure. */
function naive(references, capacity, policy, useOnLoad) {
  const frames = [];
  const random = new Random();
  const result = { faults: 0, writes: 0, victims: [] };
  let hand = 0;
  const lowest = (key, tie = (frame) => frame.loaded) => {
    const isBefore = (a, b) => (key(a) === key(b) ? tie(a) < tie(b) : key(a) < key(b));
    return frames.indexOf(frames.reduce((best, frame) => (isBefore(frame, best) ? frame : best)));
  };
  const turn = () => frames.map((_, step) => (hand + step) % capacity);
  const choose = {
    fifo: () => lowest((frame) => frame.loaded),
    lru: () => lowest((frame) => frame.last),
    mru: () => lowest((frame) => -frame.last),
    lfu: () => lowest((frame) => frame.count),
    mfu: () => lowest((frame) => -frame.count),
    nru: () => lowest((frame) => frame.used * 2 + frame.dirty),
    aging: () => lowest((frame) => frame.used * 256 + frame.age),
    random: () => random.below(capacity),
    opt(now) {
      const next = ({ page }) => references.findIndex((other, time) => time > now && other.page === page);
      return lowest(
        (frame) => (next(frame) < 0 ? -Infinity : -next(frame)),
        (frame) => -frame.loaded,
      );
    },
    clock() {
      for (; frames[hand].used; hand = (hand + 1) % capacity) frames[hand].used = false;
      return hand;
    },
    'enhanced-clock'() {
      for (;;) {
        for (const index of turn()) if (!frames[index].used && !frames[index].dirty) return index;
        for (const index of turn()) {
          if (!frames[index].used) return index;
          frames[index].used = false;
        }
      }
    },
  }[policy];
  references.forEach(({ page, write }, now) => {
    const resident = frames.find((frame) => frame.page === page);
    if (resident) {
      Object.assign(resident, { used: true, dirty: resident.dirty || write, last: now, count: resident.count + 1 });
    } else {
      result.faults++;
      let index = frames.length;
      if (index === capacity) {
        index = choose(now);
        hand = (index + 1) % capacity;
        result.victims.push(frames[index].page);
        if (frames[index].dirty) result.writes++;
      }
      frames[index] = { page, used: useOnLoad, dirty: write, loaded: now, last: now, count: 1, age: 0 };
    }
    if ((policy !== 'aging' && policy !== 'nru') || (now + 1) % capacity !== 0) return;
    for (const frame of frames) Object.assign(frame, { age: (frame.age >> 1) | (frame.used << 7), used: false });
  });
  return { ...result, resident: frames.map(({ page }) => page) };
}

function simulationFor(references, frames, policy, useOnLoad = true, context = new CallContext()) {
  const future = futureOf(references.map(({ page }) => page));
  return new Simulation(context, { frames, policy, useOnLoad, future });
}

function play(simulation, references) {
  const victims = [];
  for (const { page, write } of references) {
    if (simulation.reference(page, write) && simulation.victim >= 0) victims.push(simulation.victim);
  }
  return { faults: simulation.faults, writes: simulation.writes, victims, resident: simulation.resident() };
}

const reads = (pages) => pages.map((page) => ({ page, write: false }));

/** Some page numbers differ only above bit 32. */
const strings = fc.array(
  fc.record({ page: fc.nat(11).map((n) => (n % 4) + Math.floor(n / 4) * 2 ** 51), write: fc.boolean() }),
  { maxLength: 120, size: 'max' },
);

describe.each(POLICIES)('%s', (policy) => {
  test('chooses the victims of its naive model', () => {
    fc.assert(
      fc.property(strings, fc.integer({ min: 1, max: 8 }), fc.boolean(), (references, frames, useOnLoad) => {
        const simulation = simulationFor(references, frames, policy, useOnLoad);
        expect(play(simulation, references)).toEqual(naive(references, frames, policy, useOnLoad));
      }),
    );
  });

  test('still does with more frames than its tables begin with', () => {
    const random = new Random(7);
    const [frames, length] = policy === 'opt' ? [40, 500] : [1100, 3500];
    const references = Array.from({ length }, () => ({ page: random.below(frames * 2), write: random.below(3) > 0 }));
    expect(play(simulationFor(references, frames, policy), references)).toEqual(
      naive(references, frames, policy, true),
    );
  });

  test('takes any number of frames', () => {
    const references = reads([5, 2 ** 53, 5, 0]);
    expect(play(simulationFor(references, 2 ** 50, policy), references).resident).toEqual([5, 2 ** 53, 0]);
  });

  test('repeats itself after a checkpoint is restored', () => {
    const random = new Random(3);
    const references = Array.from({ length: 3000 }, () => ({ page: random.below(600), write: random.below(2) > 0 }));
    const simulation = simulationFor(references, 400, policy);
    play(simulation, references.slice(0, 10));
    const checkpoint = new Checkpoint(simulation);
    const first = play(simulation, references.slice(10));
    checkpoint.restore();
    expect(play(simulation, references.slice(10))).toEqual(first);
  });

  test('says why it chose the victim, on a line of its listing', () => {
    const context = new CallContext();
    const references = reads([1, 2, 1, 3]);
    const simulation = simulationFor(references, 2, policy, true, context);
    const told = [];
    context.observer = (decision) => {
      expect(decision.listing.lines[decision.kind]).toBeGreaterThan(0);
      told.push(decision.say());
    };
    const [victim] = play(simulation, references).victims;
    expect(told.filter((line) => line.endsWith('it is the victim'))).toEqual([
      expect.stringMatching(`^page ${victim} `),
    ]);
    expect(context.notices.map(({ kind }) => kind)).toEqual(['page-fault', 'page-fault', 'page-fault', 'evict']);
  });
});

test('the view shows the queue with the next victim first, and the hand past the last victim', () => {
  const references = reads([1, 2, 3, 1, 4]);
  const after = (policy) => {
    const simulation = simulationFor(references, 3, policy);
    play(simulation, references);
    return simulation.describe();
  };
  expect([after('fifo').queue, after('lru').queue, after('mru').queue]).toEqual([
    [1, 2, 0],
    [2, 0, 1],
    [0, 2, 1],
  ]);
  expect(after('clock')).toMatchObject({
    hand: 1,
    frames: [{ page: 4, used: true }, { used: false }, { used: false }],
  });
});
