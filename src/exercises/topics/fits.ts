import { t } from '../../base/messages';
import type { Dice } from '../dice';
import { blanks, list, type Exercise } from '../exercise';

export function fitsExercise(dice: Dice): Exercise {
  const sizes = dice.distinct(5, 60, 400, 10);
  const requests = dice.distinct(5, 30, Math.min(300, Math.max(...sizes)), 5);
  let end = 0;
  const holes = sizes.map((size) => {
    const start = end + dice.between(50, 150, 10);
    end = start + size;
    return { start, size };
  });
  const question = (fit: string, ask: string) => ({ ask, blank: blanks(requests.length), right: `place("${fit}")` });
  return {
    statement: [
      t('Memory has these holes. All the rest is in use.'),
      [
        [t('start'), ...holes.map(({ start }) => start)],
        [t('size'), ...sizes],
      ],
      t('Requests for these sizes arrive in this order: {0}.', requests.join(', ')),
      t(
        'A block takes the low end of its hole and has no header. If two holes are equal, the lower one is chosen. Each question starts again from the holes above. Write -1 for a request that fails.',
      ),
    ],
    setUp: `let startingHoles = ${list(holes.map(({ start, size }) => list([start, size])))}
let requests = ${list(requests)}
boot(quiet: true)
allowError("out-of-memory")`,
    functions: `function place(fit) {
  let memory = coremapInit(${end}, base: 0, fit: fit, holes: startingHoles)
  let addresses = []
  for (let size of requests) {
    let address = lmalloc(size)
    push(addresses, lastError() == "" ? address : -1)
  }
  return addresses
}`,
    questions: [
      question('first', t('Under first fit, where does each block start?')),
      question(
        'next',
        t(
          'Under next fit, where does each block start? The first search starts at the lowest hole. Each later search starts at the rest of the hole that was used last. If nothing is left of that hole, it starts at the next hole.',
        ),
      ),
      question('best', t('Under best fit, where does each block start?')),
      question('worst', t('Under worst fit, where does each block start?')),
    ],
  };
}
