/** The options that shape a run, checked alike for the command line and for launch.json. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { type PolicyName, POLICY_NAMES } from '../../base/policies';
import { FITS, LIST_ORDERS, type Fit, type ListOrder } from '../../model/allocator-state';
import { fold } from '../../language/fold';
import { readNumber } from '../../language/number';
import { policyNamed, suggestPolicy, TLB_POLICIES } from '../../language/policy-names';
import { nearest } from '../../language/suggest';
import { checkedColumns, type Column } from '../../language/traces/pages/columns';
import { RADIXES, type Radix } from '../../language/traces/pages/format';

export interface Settings {
  readonly size?: number;
  readonly base?: number;
  readonly fit?: Fit;
  readonly rover?: 'stay' | 'freed';
  readonly overlap?: 'error' | 'merge';
  readonly split?: boolean;
  readonly merge?: boolean;
  readonly order?: ListOrder;
  readonly align?: number;
  readonly minBlock?: number;
  /** The sizes of the holes that a coremap starts with, one after the other. */
  readonly partitions?: readonly number[];
  readonly frames?: number;
  readonly policy?: PolicyName;
  readonly useOnLoad?: boolean;
  readonly pageSize?: number;
  readonly columns?: readonly Column[];
  readonly radix?: Radix;
  readonly tlb?: number;
  readonly tlbPolicy?: (typeof TLB_POLICIES)[number];
}

/** As the user gave them: numbers, strings such as `128M`, or anything else that JSON allows. */
export type InputOptions = { readonly [Name in keyof Settings]?: unknown };

const ADDRESSES = 2 ** 32;
const LARGEST_PAGE = 2 ** 30;
const MOST_FRAMES = 2 ** 24;
const MOST_TLB_ENTRIES = 4096;
const MOST_PARTITIONS = 10_000;

/** Throws an InputError that names the option and what it takes. The result also serves as an Emulator's overrides. */
export function checkedSettings(options: InputOptions): Settings {
  return {
    size: given(options.size, (size) => integerOption('size', size, 1, ADDRESSES)),
    base: given(options.base, (base) => integerOption('base', base, 0, ADDRESSES - 1)),
    fit: given(options.fit, fitOption),
    rover: given(options.rover, (rover) => choiceOption('rover', rover, ['stay', 'freed'])),
    overlap: given(options.overlap, (overlap) => choiceOption('overlap', overlap, ['error', 'merge'])),
    split: given(options.split, (split) => switchOption('split', split)),
    merge: given(options.merge, (merge) => switchOption('merge', merge)),
    order: given(options.order, (order) => choiceOption('order', order, LIST_ORDERS)),
    align: given(options.align, (align) => integerOption('align', align, 1, ADDRESSES)),
    minBlock: given(options.minBlock, (size) => integerOption('min-block', size, 1, ADDRESSES)),
    partitions: given(options.partitions, partitionsOption),
    frames: given(options.frames, framesOption),
    policy: given(options.policy, policyOption),
    useOnLoad: given(options.useOnLoad, (use) => switchOption('use-on-load', use)),
    pageSize: given(options.pageSize, (size) => integerOption('page-size', size, 1, LARGEST_PAGE)),
    columns: given(options.columns, (names) => checkedColumns(itemsOf(names).map((name) => textOf(name)))),
    radix: given(options.radix, radixOption),
    tlb: given(options.tlb, (entries) => integerOption('tlb', entries, 0, MOST_TLB_ENTRIES)),
    tlbPolicy: given(options.tlbPolicy, (name) => namedPolicy('tlb-policy', name, TLB_POLICIES)),
  };
}

export function fitOption(value: unknown): Fit {
  return choiceOption('fit', typeof value === 'string' ? value.replace(/[-_ ]?fit$/i, '') : value, FITS);
}

export function policyOption(value: unknown): PolicyName {
  return namedPolicy('policy', value, POLICY_NAMES);
}

export function framesOption(value: unknown): number {
  return integerOption('frames', value, 1, MOST_FRAMES);
}

function namedPolicy<Name extends string>(name: string, value: unknown, allowed: readonly Name[]): Name {
  const policy = policyNamed(textOf(value), allowed);
  if (policy) return policy;
  throw noChoice(name, value, allowed, suggestPolicy(textOf(value), allowed));
}

function radixOption(value: unknown): Radix {
  const text = textOf(value);
  const names = { 2: 'binary', 8: 'octal', 10: 'decimal', 16: 'hexadecimal' };
  const radix = RADIXES.find((each) => text === String(each) || (text.length >= 3 && names[each].startsWith(text)));
  if (radix) return radix;
  throw noChoice('radix', value, RADIXES.map(String));
}

function partitionsOption(value: unknown): readonly number[] {
  const items = itemsOf(value);
  if (items.length > 0 && items.length <= MOST_PARTITIONS) {
    return Object.freeze(items.map((size) => integerOption('partitions', size, 1, ADDRESSES)));
  }
  throw new InputError(t('the option partitions takes from 1 to {0} sizes, as in 100,500,200', MOST_PARTITIONS));
}

function switchOption(name: string, value: unknown): boolean {
  return choiceOption(name, value, ['true', 'false']) === 'true';
}

/** A JSON list, or a text with commas. */
function itemsOf(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  return typeof value === 'string'
    ? fold(value)
        .trim()
        .split(/\s*[,;]\s*|\s+(?![kmg]i?b?\b)/i)
    : [value];
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? fold(value).trim().toLowerCase() : JSON.stringify(value);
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
  const choice = choices.find((each) => each === textOf(value));
  if (choice) return choice;
  throw noChoice(name, value, choices, nearest(textOf(value), choices));
}

function noChoice(name: string, value: unknown, choices: readonly string[], near?: string): InputError {
  const complaint = t('the option {0} takes one of {1}, not {2}', name, choices.join(', '), JSON.stringify(value));
  return new InputError(near ? t('{0}; did you mean {1}?', complaint, near) : complaint);
}
