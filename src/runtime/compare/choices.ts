/** Which fits, policies and frame counts a comparison covers. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { PolicyName } from '../../base/policies';
import type { Fit } from '../../model/allocator-state';
import { fold } from '../../language/fold';
import { fitOption, framesOption, policyOption, type InputOptions } from '../scripts/options';

/** Each is undefined where the user left it open. */
export interface Choices {
  readonly fits?: readonly Fit[];
  readonly policies?: readonly PolicyName[];
  /** Ascending. */
  readonly frames?: readonly number[];
}

const MOST_FRAME_COUNTS = 256;
const RANGE = /^(.+?)(?:-|\.\.|~)(.+)$/;

/** Here `fit` and `policy` may be lists separated by commas, and `frames` may have ranges too: `1-8,16,32`. */
export function checkedChoices({ fit, policy, frames }: InputOptions): Choices {
  const counts = listed(frames, frameCounts)?.sort((a, b) => a - b);
  if (counts && counts.length > MOST_FRAME_COUNTS) throw tooManyCounts();
  return {
    fits: listed(fit, (item) => [fitOption(item)]),
    policies: listed(policy, (item) => [policyOption(item)]),
    frames: counts,
  };
}

function listed<Choice>(value: unknown, read: (item: unknown) => Choice[]): Choice[] | undefined {
  if (value === undefined || value === null) return undefined;
  const items = typeof value === 'string' ? fold(value).split(',') : [value];
  return [...new Set(items.flatMap(read))];
}

function frameCounts(item: unknown): number[] {
  const range = typeof item === 'string' ? RANGE.exec(item.trim()) : null;
  if (!range) return [framesOption(item)];
  const [first, last] = [framesOption(range[1]), framesOption(range[2])];
  if (first > last) throw new InputError(t('the range {0} is empty: put the smaller count first', range[0]));
  if (last - first >= MOST_FRAME_COUNTS) throw tooManyCounts();
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

function tooManyCounts(): InputError {
  return new InputError(t('at most {0} frame counts can be compared; list some, as in 16,64,256', MOST_FRAME_COUNTS));
}
