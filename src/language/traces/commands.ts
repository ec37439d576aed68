/** The `m` and `f` commands of the coremap lab. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { checkFields, integer, quoted, type Line } from './words';

export type PartitionCommand =
  | { readonly letter: 'm'; readonly size: number }
  | { readonly letter: 'f'; readonly size: number; readonly address: number }
  | { readonly letter: 'h' }
  | { readonly letter: 'q' };

const FORMS = { m: 'm SIZE', f: 'f SIZE ADDRESS', h: 'h', q: 'q' };

/** Undefined for a blank line. */
export function readCommand(line: Line): PartitionCommand | undefined {
  const [name, ...values] = line.words;
  if (!name) return undefined;
  const letter = name.text.toLowerCase();
  if (letter !== 'm' && letter !== 'f' && letter !== 'h' && letter !== 'q') {
    throw new InputError(
      t('{0} is not a command; the commands are m SIZE, f SIZE ADDRESS, h and q', quoted(name)),
      name,
    );
  }
  const words = FORMS[letter].split(' ').length;
  checkFields(line, words, words, FORMS[letter]);
  const [size = 0, address = 0] = values.map(integer);
  if (letter === 'm') return { letter, size };
  return letter === 'f' ? { letter, size, address } : { letter };
}
