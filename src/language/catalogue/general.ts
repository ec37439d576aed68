import { t } from '../../base/messages';
import type { Section } from './declaration';

export const generalBuiltins = {
  print: {
    parameters: [{ name: 'values', type: 'any', rest: true, help: () => t('What to print') }],
    help: () => t('Prints its arguments with spaces between them, and ends the line.'),
    example: 'print("a is at", hex(a))',
    effect: 'lab',
    prints: true,
  },
  printf: {
    parameters: [
      {
        name: 'format',
        type: 'string',
        help: () => t('Text with %d, %u, %x, %X, %p, %s, %c and %%, which may have widths'),
      },
      { name: 'values', type: 'any', rest: true, help: () => t('One value for each % in the format') },
    ],
    help: () => t('Prints as in C. It does not add a newline.'),
    example: 'printf("%08x\\n", a)',
    effect: 'lab',
    prints: true,
  },
  hex: {
    parameters: [{ name: 'value', type: 'any', help: () => t('An integer, or a list or record of them') }],
    help: () => t('The value as text, with its integers in hexadecimal.'),
    example: 'hex(255)',
    effect: 'none',
  },
  len: {
    parameters: [{ name: 'value', type: 'any', help: () => t('A list or a string') }],
    help: () => t('How many items a list has, or how many characters a string has.'),
    example: 'len([1, 2, 3])',
    effect: 'none',
  },
  push: {
    parameters: [
      { name: 'list', type: 'list', help: () => t('The list to change') },
      { name: 'value', type: 'any', help: () => t('The new last item') },
    ],
    help: () => t('Adds an item to the end of a list, and returns the new length.'),
    example: 'push(got, malloc(8))',
    effect: 'lab',
  },
  pop: {
    parameters: [{ name: 'list', type: 'list', help: () => t('The list to change') }],
    help: () => t('Takes the last item off a list, and returns it.'),
    example: 'free(pop(got))',
    effect: 'lab',
  },
  random: {
    parameters: [{ name: 'n', type: 'integer', count: true, help: () => t('How many results are possible') }],
    help: () => t('A number from 0 to n - 1. Every run gives the same sequence, until seed chooses another.'),
    example: 'random(6)',
    effect: 'lab',
  },
  seed: {
    parameters: [{ name: 'n', type: 'integer', count: true, help: () => t('Any integer') }],
    help: () => t('Restarts the random numbers. The same n always gives the same sequence.'),
    example: 'seed(42)',
    effect: 'lab',
  },
  mark: {
    parameters: [
      { name: 'answer', type: 'any', help: () => t('What the student answered; "?" is a blank') },
      { name: 'right', type: 'any', help: () => t('The right answer') },
    ],
    help: () => t('Checks an answer. A wrong answer fails the run, but the message does not show the right answer.'),
    example: 'mark([0, 32], [0, 32])',
    effect: 'lab',
  },
  allowError: {
    parameters: [{ name: 'kind', type: 'string', help: () => t('A kind of error, such as "page-fault"') }],
    help: () =>
      t('From here on, this kind of error is not reported and does not fail the run. lastError still gives it.'),
    example: 'allowError("out-of-memory")',
    effect: 'lab',
  },
} as const satisfies Section;
