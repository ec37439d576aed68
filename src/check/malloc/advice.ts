/** What a correct `mm.c` could still do better. The driver's traces would not fail it for any of these. */
import { t } from '../../base/messages';
import type { HostedMachine } from '../../student-code/hosted-machine';
import type { MmFunctions, MmRole } from '../../student-code/malloc/functions';
import { isUsed, type SizeWords, walk } from '../../student-code/malloc/size-words';
import { Trial } from '../../student-code/malloc/trial';

export interface Tip {
  readonly role: MmRole;
  readonly kind: string;
  readonly message: string;
}

const SMALL = { size: 200, count: 256 };

export function gatherAdvice(machine: HostedMachine, functions: MmFunctions, words: SizeWords | undefined): Tip[] {
  const tips: Tip[] = [];
  const advise = (role: MmRole, kind: string, message: string, isDue: (trial: Trial) => boolean) => {
    const trial = new Trial(machine, functions);
    if ((role !== 'realloc' || functions.realloc !== undefined) && isDue(trial)) tips.push({ role, kind, message });
  };
  const fails = (trial: Trial, role: MmRole, address: number, size: number) => {
    trial.call(role, address, size);
    return trial.hasFailed;
  };
  advise(
    'malloc',
    'zero-size',
    t('mm_malloc(0) goes wrong. In standard C, malloc(0) returns NULL, or a block that can be freed.'),
    (trial) => fails(trial, 'malloc', 0, 0),
  );
  advise('free', 'free-null', t('mm_free(NULL) goes wrong. In standard C, free(NULL) does nothing.'), (trial) =>
    fails(trial, 'free', 0, 0),
  );
  advise(
    'realloc',
    'realloc-null',
    t('mm_realloc(NULL, size) goes wrong. In standard C, realloc(NULL, size) works like malloc.'),
    (trial) => fails(trial, 'realloc', 0, 40),
  );
  advise(
    'realloc',
    'realloc-zero',
    t('mm_realloc(p, 0) goes wrong. In the CS:APP lab, it must work like free.'),
    (trial) => fails(trial, 'realloc', trial.call('malloc', 0, 40), 0),
  );
  advise(
    'malloc',
    'exhaustion',
    t('When mem_sbrk has no more memory, mm_malloc goes wrong. It should return NULL.'),
    (trial) => {
      machine.process.breakLimit = trial.heap.end;
      return fails(trial, 'malloc', 0, trial.heap.end - trial.heap.start + 0x10000) && !trial.wasRefused;
    },
  );
  advise('free', 'no-reuse', t('Freed blocks are not used again, so the heap grows with every request.'), (trial) =>
    growsAgain(trial, SMALL.size, SMALL.count),
  );
  if (words && tips.every(({ kind }) => kind !== 'no-reuse')) {
    const message = t(
      'Free blocks that touch are not merged: after many small frees, a large request still grows the heap.',
    );
    advise(
      'free',
      'no-merging',
      message,
      (trial) => growsAgain(trial, (SMALL.size * SMALL.count) / 2, 1) && hasTouchingHoles(trial, words),
    );
  }
  return tips;
}

/** Whether, after many small blocks have been freed, these requests take about all their bytes from `mem_sbrk`. */
function growsAgain(trial: Trial, size: number, count: number): boolean {
  const blocks = Array.from({ length: SMALL.count }, () => trial.call('malloc', 0, SMALL.size));
  for (const parity of [0, 1])
    for (const [index, block] of blocks.entries()) if (index % 2 === parity) trial.call('free', block, 0);
  const { end } = trial.heap;
  for (let made = 0; made < count; made++) trial.call('malloc', 0, size);
  return !trial.hasFailed && trial.heap.end - end > 0.75 * size * count;
}

function hasTouchingHoles({ heap }: Trial, words: SizeWords): boolean {
  const isFree = walk(heap.machine.ram, words, heap.start + words.first, heap.end).blocks.map(
    (block) => !isUsed(block, words),
  );
  return isFree.some((each, index) => each && isFree[index + 1]);
}
