/** The options that shape a run, checked alike for the command line and for launch.json. */
import { byteSize } from '../../base/format';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { FITS, type Fit } from '../../model/allocator-state';
import { POLICIES, type PolicyName } from '../../model/paging-state';
import { fold } from '../../language/fold';
import { readNumber } from '../../language/number';
import { nearest } from '../../language/suggest';

export interface Settings {
  readonly size?: number;
  readonly base?: number;
  readonly fit?: Fit;
  readonly rover?: 'stay' | 'freed';
  readonly overlap?: 'error' | 'merge';
  readonly frames?: number;
  readonly policy?: PolicyName;
  readonly pageSize?: number;
}

/** As the user gave them: numbers, strings such as `128M`, or anything else that JSON allows. */
export type InputOptions = { readonly [Name in keyof Settings]?: unknown };

const ADDRESSES = 2 ** 32;
const LARGEST_PAGE = 2 ** 30;
const MOST_FRAMES = 2 ** 24;

/** Throws an InputError that names the option and what it takes. The result also serves as an Emulator's overrides. */
export function checkedSettings(options: InputOptions): Settings {
  return {
    size: given(options.size, (size) => integerOption('size', size, 1, ADDRESSES)),
    base: given(options.base, (base) => integerOption('base', base, 0, ADDRESSES - 1)),
    fit: given(options.fit, fitOption),
    rover: given(options.rover, (rover) => choiceOption('rover', rover, ['stay', 'freed'])),
    overlap: given(options.overlap, (overlap) => choiceOption('overlap', overlap, ['error', 'merge'])),
    frames: given(options.frames, framesOption),
    policy: given(options.policy, policyOption),
    pageSize: given(options.pageSize, pageSizeOption),
  };
}

export function fitOption(value: unknown): Fit {
  return choiceOption('fit', typeof value === 'string' ? value.replace(/[-_ ]?fit$/i, '') : value, FITS);
}

export function policyOption(value: unknown): PolicyName {
  return choiceOption('policy', value, POLICIES);
}

export function framesOption(value: unknown): number {
  return integerOption('frames', value, 1, MOST_FRAMES);
}

function pageSizeOption(value: unknown): number {
  const size = integerOption('page-size', value, 1, LARGEST_PAGE);
  if (Number.isInteger(Math.log2(size)) && (size & (size - 1)) === 0) return size;
  throw new InputError(t('the page size must be a power of two up to {0}, not {1}', byteSize(LARGEST_PAGE), size));
}

function given<Checked>(value: unknown, check: (value: unknown) => Checked): Checked | undefined {
  return value === undefined || value === null ? undefined : check(value);
}

function integerOption(name: string, value: unknown, least: number, most: number): number {
  const text = typeof value === 'string' ? fold(value).trim() : JSON.stringify(value);
  const number = /^\d/.test(text) ? readNumber(text) : -1;
  if (typeof number !== 'number') throw new InputError(t('the option {0}: {1}', name, number.message));
  if (number >= least && number <= most) return number;
  throw new InputError(
    t('the option {0} takes an integer from {1} to {2}, not {3}', name, least, most, JSON.stringify(value)),
  );
}

function choiceOption<const Choice extends string>(name: string, value: unknown, choices: readonly Choice[]): Choice {
  const text = typeof value === 'string' ? fold(value).trim().toLowerCase() : '';
  const choice = choices.find((each) => each === text);
  if (choice) return choice;
  const complaint = t('the option {0} takes one of {1}, not {2}', name, choices.join(', '), JSON.stringify(value));
  const near = nearest(text, choices);
  throw new InputError(near ? t('{0}; did you mean {1}?', complaint, near) : complaint);
}
