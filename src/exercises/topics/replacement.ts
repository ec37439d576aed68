import { t } from '../../base/messages';
import { drawUntil, type Dice } from '../dice';
import { BLANK_NAME, blanks, list, type Exercise } from '../exercise';

const REFERENCES = 15;

export function replacementExercise(dice: Dice): Exercise {
  const frames = dice.between(3, 4);
  const pages = dice.distinct(frames + 3, 0, 9);
  const references = drawUntil(
    () => referenceString(dice, pages),
    (drawn) => new Set(drawn).size === pages.length,
  );
  const victims = (policy: string, ask: string) => ({ ask, blank: blanks(1), right: `victims("${policy}")` });
  return {
    statement: [
      t('A process has {0} {0|frame|frames}, all empty at first. It references these pages in this order:', frames),
      [references],
      t(
        'Loading a page into an empty frame counts as a page fault. Where a question asks for victims, list the pages that are evicted, in order. Add as many items as you need.',
      ),
    ],
    setUp: `let pages = ${list(references)}`,
    functions: `function victims(policy) {
  framesInit(${frames}, policy: policy, future: pages)
  let evicted = []
  for (let page of pages) {
    let before = frameStats().resident
    reference(page)
    for (let frame = 0; frame < len(before); frame++) {
      if (before[frame] != frameStats().resident[frame]) push(evicted, before[frame])
    }
  }
  return evicted
}

function faults(policy) {
  victims(policy)
  return frameStats().faults
}`,
    questions: [
      victims('fifo', t('Which pages are the victims under FIFO?')),
      victims('lru', t('Which pages are the victims under LRU?')),
      victims(
        'clock',
        t(
          'Which pages are the victims under Clock? Loading or referencing a page sets its use bit. The hand starts at the first frame. After it has replaced a page, it moves to the next frame.',
        ),
      ),
      // OPT's victims are not asked for: among pages that are never used again, any choice is right.
      {
        ask: t('How many page faults are there under OPT, the optimal policy?'),
        blank: BLANK_NAME,
        right: 'faults("opt")',
      },
    ],
  };
}

/** It has locality: one reference in six goes back to a recent page. No page comes twice in a row. */
function referenceString(dice: Dice, pages: readonly number[]): number[] {
  const references: number[] = [];
  while (references.length < REFERENCES) {
    const page = dice.oneOf(references.length > 2 && dice.between(1, 6) === 1 ? references.slice(-4) : pages);
    if (page !== references.at(-1)) references.push(page);
  }
  return references;
}
