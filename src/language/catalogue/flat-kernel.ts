import { t } from '../../base/messages';
import type { Section } from './declaration';
import { blockParameter, sizeParameter } from './flat-parameters';

export const heapBuiltins = {
  memTest: {
    parameters: [
      { name: 'start', type: 'integer', help: () => t('Where the probe begins') },
      { name: 'grain', type: 'integer', help: () => t('The bytes from one test to the next, at least 2') },
    ],
    help: () =>
      t(
        'Tests the first two and last two bytes of each grain. Returns how much good memory there is from the address start.',
      ),
    example: 'memTest(0x100000, 0x1000)',
    fields: ['start', 'size'],
    kernel: 'flat',
    effect: 'kernel',
  },
  heap: {
    parameters: [],
    help: () => t('The handle of the dPartition that malloc uses.'),
    example: 'dPartitionWalkByAddr(heap())',
    kernel: 'flat',
    effect: 'none',
  },
  malloc: {
    parameters: [sizeParameter],
    help: () => t('Allocates a block on the heap. Returns its address, or NULL.'),
    example: 'malloc(0x100)',
    kernel: 'flat',
    groups: ['alloc'],
    effect: 'kernel',
  },
  free: {
    parameters: [blockParameter],
    help: () => t('Gives a block back to the heap, and returns 1. free(NULL) does nothing.'),
    example: 'free(p)',
    kernel: 'flat',
    groups: ['free'],
    effect: 'kernel',
  },
  realloc: {
    parameters: [blockParameter, sizeParameter],
    help: () =>
      t(
        'Resizes a block of the heap, and moves its contents if necessary. On failure it returns NULL, and the block is unchanged.',
      ),
    example: 'realloc(p, 0x200)',
    kernel: 'flat',
    groups: ['alloc'],
    effect: 'kernel',
  },
} as const satisfies Section;

export const shellBuiltins = {
  addNewCmd: {
    parameters: [
      { name: 'name', type: 'string', help: () => t('One word, of at most 20 bytes') },
      { name: 'function', type: 'function', help: () => t('What the command runs. It may take argc and argv') },
      { name: 'description', type: 'string', default: '', help: () => t('What cmd and help say about it') },
    ],
    help: () => t('Adds a shell command. Its 140-byte record comes from malloc, and becomes the head of the list.'),
    example: 'addNewCmd("hello", hello, "Says hello")',
    kernel: 'flat',
    groups: ['alloc'],
    effect: 'kernel',
  },
  shell: {
    parameters: [{ name: 'line', type: 'string', help: () => t('A command and its arguments') }],
    help: () => t('Runs a line as if it were typed at the prompt.'),
    example: 'shell("testdP2")',
    kernel: 'flat',
    effect: 'kernel',
  },
} as const satisfies Section;

export const taskBuiltins = {
  taskPoolInit: {
    parameters: [{ name: 'n', type: 'integer', count: true, help: () => t('How many tasks may exist at once') }],
    help: () => t('Makes an eFPartition of n task blocks with memory from malloc, and returns its handle.'),
    example: 'taskPoolInit(4)',
    kernel: 'flat',
    effect: 'kernel',
  },
  createTask: {
    parameters: [{ name: 'function', type: 'function', help: () => t('What the task runs') }],
    help: () => t('Takes a task block and queues the task. Returns the block, or NULL when none is left.'),
    example: 'createTask(work)',
    kernel: 'flat',
    groups: ['alloc'],
    effect: 'kernel',
  },
  destroyTask: {
    parameters: [{ name: 'task', type: 'integer', help: () => t('What createTask returned') }],
    help: () => t('Takes a task off the queue and gives its block back.'),
    example: 'destroyTask(task)',
    kernel: 'flat',
    groups: ['free'],
    effect: 'kernel',
  },
  runTasks: {
    parameters: [],
    help: () =>
      t('Runs the tasks in first come, first served order, and returns how many ran. Each task gives its block back.'),
    example: 'runTasks()',
    kernel: 'flat',
    effect: 'kernel',
  },
} as const satisfies Section;
