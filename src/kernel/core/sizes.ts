import { t } from '../../base/messages';
import { Refusal } from './context';

export function roundUp(size: number, multiple: number): number {
  return Math.ceil(size / multiple) * multiple;
}

export function requirePositive(value: number, name = 'size'): void {
  if (value <= 0) throw new Refusal('invalid-argument', t('{0} must be at least 1, but is {1}', name, value));
}

/** For a region whose addresses are only numbers. */
export function requireExactAddresses(base: number, size: number): void {
  if (base < 0 || !Number.isSafeInteger(base + size)) {
    throw new Refusal(
      'invalid-argument',
      t('the addresses must lie between 0 and 2^53, but base is {0} and size {1}', base, size),
    );
  }
}
