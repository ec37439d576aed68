import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { Closure, typeOf, type Value } from './value';

/** `auto` shows in hex only what is large enough to be an address. */
export type Radix = 'hex' | 'decimal' | 'auto';

/** Smaller numbers are more likely counts than addresses. */
export const SMALLEST_ADDRESS = 0x1000;
const DEEPEST = 50;

export function formatInteger(value: number, radix: Radix): string {
  return radix === 'hex' || (radix === 'auto' && value >= SMALLEST_ADDRESS) ? hex(value) : String(value);
}

/** The value as it would be written in a lab, cut off with `…` after about `limit` characters. */
export function formatValue(value: Value, radix: Radix, limit = 400): string {
  let text = '';
  const open: Value[] = [];

  const writeAll = (container: Value, entries: Iterable<[string | number, Value]>, brackets: string): void => {
    text += brackets.charAt(0);
    if (open.includes(container) || open.length > DEEPEST) {
      text += '…';
    } else {
      open.push(container);
      let separator = '';
      for (const [key, item] of entries) {
        text += separator;
        separator = ', ';
        if (text.length > limit) {
          text += '…';
          break;
        }
        if (typeof key === 'string') text += `${key}: `;
        write(item);
      }
      open.pop();
    }
    text += brackets.charAt(1);
  };

  const write = (part: Value): void => {
    if (typeof part === 'number') text += formatInteger(part, radix);
    else if (typeof part === 'string') text += JSON.stringify(part.length > limit ? `${part.slice(0, limit)}…` : part);
    else if (typeof part === 'boolean') text += String(part);
    else if (Array.isArray(part)) writeAll(part, part.entries(), '[]');
    else if (part instanceof Closure) text += `function ${part.code.name}(${part.code.parameters.join(', ')})`;
    else writeAll(part, Object.entries(part.fields), '{}');
  };

  write(value);
  return text;
}

/** `the integer 5`, `a list`: for messages about a value of the wrong type. */
export function describeValue(value: Value): string {
  switch (typeOf(value)) {
    case 'integer':
      return t('the integer {0}', formatValue(value, 'auto'));
    case 'string':
      return t('the string {0}', formatValue(value, 'auto', 30));
    case 'boolean':
      return formatValue(value, 'auto');
    case 'list':
      return t('a list');
    case 'function':
      return t('a function');
    case 'record':
      return t('a record');
  }
}
