import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import { formatValue, type Radix } from './format-value';
import type { Value } from './value';

/** What `print` shows of a value. */
export function toText(value: Value, radix: Radix = 'decimal'): string {
  return typeof value === 'string' ? value : withinStringLimit(formatValue(value, radix, LIMITS.stringLength));
}

export function withinStringLimit(text: string): string {
  if (text.length <= LIMITS.stringLength) return text;
  throw new InputError(t('a string may have at most {0} {0|character|characters}', LIMITS.stringLength));
}
