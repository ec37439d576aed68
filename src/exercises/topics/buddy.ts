import { t } from '../../base/messages';
import { drawUntil, type Dice } from '../dice';
import { BLANK_NAME, blanks, list, type Exercise } from '../exercise';

const NAMES = ['A', 'B', 'C', 'D', 'E', 'F'];

export function buddyExercise(dice: Dice): Exercise {
  const total = dice.oneOf([512, 1024, 2048]);
  const smallest = total / 32;
  // If there is no free between them, requests all succeed as long as their blocks add up to at most the whole.
  const blocks = drawUntil(
    () => NAMES.map(() => smallest * dice.oneOf([1, 2, 2, 4, 4, 8])),
    (drawn) => new Set(drawn).size >= 3 && drawn.reduce((sum, size) => sum + size) <= total,
  );
  const requestFor = (block: number) => dice.between(block === smallest ? block / 4 : block / 2 + 1, block);
  const requests = blocks.map(requestFor);
  const freed = dice.distinct(4, 0, NAMES.length - 1);
  const last = requestFor(smallest * dice.oneOf([2, 4, 8]));
  return {
    statement: [
      t(
        'A buddy system manages {0} {0|byte|bytes} from address 0, all of them free. Its smallest block has {1} {1|byte|bytes}. These requests arrive in this order:',
        total,
        smallest,
      ),
      [
        [t('block'), ...NAMES],
        [t('size'), ...requests],
      ],
      t(
        'A request takes the smallest free block that is large enough. If two blocks are equal, it takes the lower one. When a block is halved, the request continues with the lower half. Blocks have no header.',
      ),
    ],
    setUp: `boot(quiet: true)
let memory = buddyInit(${total}, min: ${smallest}, base: 0)
let requests = ${list(requests)}
allowError("out-of-memory")`,
    functions: `function allocate(size) {
  let address = buddyAlloc(memory, size)
  return lastError() == "" ? address : -1
}

function allocateAll() {
  let addresses = []
  for (let size of requests) push(addresses, allocate(size))
  return addresses
}

function internalFragmentation() {
  allocateAll()
  return stats(memory).internal
}

function holesAfterFreeing() {
  let addresses = allocateAll()
  for (let index of ${list(freed)}) buddyFree(memory, addresses[index])
  return holes(memory)
}

function allocateAfterFreeing(size) {
  holesAfterFreeing()
  return allocate(size)
}`,
    questions: [
      { ask: t('Where does each block start?'), blank: blanks(NAMES.length), right: 'allocateAll()' },
      {
        ask: t('How many bytes are lost to internal fragmentation, in all the blocks together?'),
        blank: BLANK_NAME,
        right: 'internalFragmentation()',
      },
      {
        ask: t(
          'Now these blocks are freed: {0}. List the free blocks by address, as [start, size] pairs. Add as many pairs as you need.',
          freed.map((index) => NAMES[index]).join(', '),
        ),
        blank: list([blanks(2)]),
        right: 'holesAfterFreeing()',
      },
      {
        ask: t(
          'Then a request for {0} {0|byte|bytes} arrives. Where does its block start? Write -1 if it fails.',
          last,
        ),
        blank: BLANK_NAME,
        right: `allocateAfterFreeing(${last})`,
      },
    ],
  };
}
