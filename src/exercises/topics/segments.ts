import { t } from '../../base/messages';
import type { Dice } from '../dice';
import { blanks, list, type Exercise } from '../exercise';

const SEGMENTS = 4;

export function segmentsExercise(dice: Dice): Exercise {
  const offsetBits = dice.between(8, 10);
  const span = 2 ** offsetBits;
  // Each segment has a stretch of physical memory to itself, so that none overlaps another.
  const table = dice.distinct(SEGMENTS, 1, 9).map((stretch, number) => {
    const limit = dice.between(span / 4, (3 * span) / 4);
    const low = 2 * span * stretch + dice.between(0, span);
    const down = number === SEGMENTS - 1;
    return { number, base: down ? low + limit : low, limit, down };
  });
  /** An offset that lies `depth` bytes into a segment, counted from where it starts to grow. */
  const access = ({ number, limit, down }: (typeof table)[number], legal: boolean) => {
    const atEdge = dice.between(1, 3) === 1;
    const depth = atEdge ? limit - Number(legal) : legal ? dice.between(0, limit - 1) : dice.between(limit, span - 1);
    return { number, offset: down ? span - 1 - depth : depth };
  };
  const accesses = (segments: typeof table) => {
    const faults = dice.between(1, 2);
    return dice.shuffled(dice.shuffled(segments).map((segment, index) => access(segment, index >= faults)));
  };
  const addressesIn = (segments: typeof table) =>
    accesses(segments).map(({ number, offset }) => number * span + offset);
  const upward = table.filter(({ down }) => !down);
  const pairs = accesses([...upward, dice.oneOf(upward)]).map(({ number, offset }) => list([number, offset]));
  const plain = addressesIn([...upward, dice.oneOf(upward)]);
  const stack = addressesIn(table.flatMap((segment) => (segment.down ? [segment, segment, segment] : [])));
  const question = (ask: string, addresses: readonly number[]) => ({
    ask,
    blank: blanks(addresses.length),
    right: `fromAddresses(${list(addresses)})`,
  });
  return {
    statement: [
      t(
        'A virtual address has {0} {0|bit|bits}. Its top two bits are the number of its segment, and the rest is the offset. This is the segment table, in which the limit is the size of the segment:',
        offsetBits + 2,
      ),
      [
        [t('segment'), t('base'), t('limit'), t('grows')],
        ...table.map(({ number, base, limit, down }) => [number, base, limit, down ? t('downward') : t('upward')]),
      ],
      t('All numbers are decimal. Write -1 for an access that lies outside its segment.'),
    ],
    setUp: `let segments = segmentsInit(${list(table.map(({ base, limit, down }) => list([base, limit, ...(down ? ['"down"'] : [])])))}, addressBits: ${offsetBits + 2})
allowError("segment-fault")`,
    functions: `function physical(access) { return lastError() == "" ? access.physical : -1 }

function fromPairs(pairs) {
  let found = []
  for (let pair of pairs) push(found, physical(translate(segments, pair[1], segment: pair[0])))
  return found
}

function fromAddresses(addresses) {
  let found = []
  for (let address of addresses) push(found, physical(translate(segments, address)))
  return found
}`,
    questions: [
      {
        ask: t('What is the physical address of each [segment, offset]? {0}', pairs.join(', ')),
        blank: blanks(pairs.length),
        right: `fromPairs(${list(pairs)})`,
      },
      question(t('What is the physical address of each of these virtual addresses? {0}', plain.join(', ')), plain),
      question(
        t(
          'Segment 3 is a stack, which grows downward. Its highest offset, {0}, is the byte just below its base. What is the physical address of each of these virtual addresses? {1}',
          span - 1,
          stack.join(', '),
        ),
        stack,
      ),
    ],
  };
}
