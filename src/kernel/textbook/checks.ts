/** Refuses the schemes, tables and addresses that no machine could have. */
import { t } from '../../base/messages';
import { Refusal } from '../core/context';

export function invalid(message: string): Refusal {
  return new Refusal('invalid-argument', message);
}

/** `name` is the argument's, as the lab writes it. */
export function requireWithin(
  name: string,
  value: number,
  least: number,
  most: number,
  write: (value: number) => string = String,
): void {
  if (value >= least && value <= most) return;
  throw invalid(t('{0} must be from {1} to {2}, but is {3}', name, write(least), write(most), write(value)));
}

export function requireNotNegative(values: Readonly<Record<string, number | undefined>>): void {
  for (const [name, value = 0] of Object.entries(values)) {
    if (value < 0) throw invalid(t('{0} cannot be negative, but is {1}', name, value));
  }
}
