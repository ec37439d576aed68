import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { drawUntil, type Dice } from '../dice';
import { blanks, list, type Exercise } from '../exercise';

const TLB_ENTRIES = 2;

export function translationExercise(dice: Dice): Exercise {
  const offsetBits = dice.between(8, 12);
  const levels = [dice.between(2, 4), dice.between(3, 4)] as const;
  const pageSize = 2 ** offsetBits;
  const [missing = 0, ...pages] = dice.distinct(5, 1, 2 ** (levels[0] + levels[1]) - 1);
  pages.sort((one, other) => one - other);
  const frames = dice.distinct(pages.length, 1, 63);
  const addressIn = (page: number) => hex(page * pageSize + dice.between(1, pageSize - 1));
  const single = dice.shuffled([...dice.shuffled(pages).slice(1), missing]).map(addressIn);
  const split = addressIn(dice.oneOf(pages));
  const run = drawUntil(() => Array.from({ length: 6 }, () => dice.oneOf(pages)), hasHitAndEviction).map(addressIn);
  const [tlbTime, memoryTime] = [dice.oneOf([1, 2, 5, 10, 20]), dice.between(50, 200, 10)];
  return {
    statement: [
      t(
        'A virtual address has {0} {0|bit|bits}, and a page has {1} {1|byte|bytes}. The page table has two levels. The first index is the top {2} {2|bit|bits} of an address, and the second index is the next {3}. Only these pages are mapped:',
        offsetBits + levels[0] + levels[1],
        pageSize,
        ...levels,
      ),
      [
        [t('page'), ...pages.map((page) => hex(page))],
        [t('frame'), ...frames.map((frame) => hex(frame))],
      ],
      t('You may write numbers in hexadecimal, such as 0x1f, or in decimal.'),
    ],
    setUp: `let table = ${list(pages.map((page, index) => list([hex(page), hex(frames[index] ?? 0)])))}
allowError("page-fault")`,
    functions: `function newMmu(tlbEntries) {
  let mmu = mmuInit(pageSize: ${pageSize}, levels: ${list(levels)}, tlb: tlbEntries, tlbPolicy: "lru", tlbTime: ${tlbTime}, memoryTime: ${memoryTime})
  for (let row of table) mapPage(mmu, row[0], row[1])
  return mmu
}

function split(address) {
  let access = translate(newMmu(0), address)
  return [access.indexes[0], access.indexes[1], access.offset]
}

function physical(addresses) {
  let mmu = newMmu(0)
  let found = []
  for (let address of addresses) {
    let access = translate(mmu, address)
    push(found, lastError() == "" ? access.physical : -1)
  }
  return found
}

function times(addresses) {
  let mmu = newMmu(${TLB_ENTRIES})
  let found = []
  for (let address of addresses) push(found, translate(mmu, address).time)
  return found
}`,
    questions: [
      {
        ask: t('Split the address {0} into [first index, second index, offset].', split),
        blank: blanks(3),
        right: `split(${split})`,
        radix: 'hex',
      },
      {
        ask: t('What is the physical address of each of these? Write -1 for a page fault. {0}', single.join(', ')),
        blank: blanks(single.length),
        right: `physical(${list(single)})`,
        radix: 'hex',
      },
      {
        ask: t(
          'Now there is a TLB of {0} {0|entry|entries}. It is fully associative, uses LRU and starts empty. A look-up takes {1} ns, and an access to memory takes {2} ns. After a miss, each level of the table needs one access to memory. The data always needs one. How many ns does each of these accesses take, in this order? {3}',
          TLB_ENTRIES,
          tlbTime,
          memoryTime,
          run.join(', '),
        ),
        blank: blanks(run.length),
        right: `times(${list(run)})`,
      },
    ],
  };
}

/** Some page comes back while the TLB still holds it, and some page after the TLB has dropped it. */
function hasHitAndEviction(pages: readonly number[]): boolean {
  const othersBetween = pages.flatMap((page, at) => {
    const before = pages.slice(0, at).lastIndexOf(page);
    return before < 0 ? [] : [new Set(pages.slice(before + 1, at)).size];
  });
  return othersBetween.some((others) => others === 1) && othersBetween.some((others) => others >= TLB_ENTRIES);
}
