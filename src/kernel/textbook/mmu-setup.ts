/** Turns the arguments of `mmuInit` into a scheme. */
import { t } from '../../base/messages';
import type { Scheme } from '../../translation/scheme';
import { MOST_ADDRESS_BITS, MOST_ENTRY_BYTES, textbookScheme } from '../../translation/textbook-scheme';
import { invalid, requireWithin } from './checks';

export interface SchemeOptions {
  readonly pageSize: number;
  readonly levels?: readonly number[];
  readonly addressBits?: number;
  readonly entrySize: number;
  readonly decimal?: boolean;
}

const USUAL_ADDRESS_BITS = 32;

export function checkedScheme({ pageSize, levels, addressBits, entrySize, decimal = false }: SchemeOptions): Scheme {
  requireWithin('pageSize', pageSize, 1, 2 ** (MOST_ADDRESS_BITS - 1));
  requireWithin('entrySize', entrySize, 1, MOST_ENTRY_BYTES);
  if (addressBits !== undefined) requireWithin('addressBits', addressBits, 1, MOST_ADDRESS_BITS);
  const offsetBits = bitsFor(pageSize);
  const indexBits = levels ?? [oneLevel(addressBits ?? USUAL_ADDRESS_BITS, offsetBits)];
  if (indexBits.length === 0 || indexBits.some((bits) => bits < 1))
    throw invalid(
      t('levels must list the number of bits of each index, each at least 1, as in {0}', 'levels: [10, 10]'),
    );
  const pageBits = indexBits.reduce((sum, bits) => sum + bits);
  const sum = () =>
    t(
      'the levels have {0} {0|bit|bits} and the offset has {1}, so an address has {2} {2|bit|bits}',
      pageBits,
      offsetBits,
      pageBits + offsetBits,
    );
  if (pageBits + offsetBits > MOST_ADDRESS_BITS)
    throw invalid(
      t('{0}, but at most {1} are possible. Each level is a number of bits, not of entries', sum(), MOST_ADDRESS_BITS),
    );
  if (addressBits !== undefined && addressBits !== pageBits + offsetBits)
    throw invalid(t('{0}, but addressBits is {1}', sum(), addressBits));
  return textbookScheme(pageSize, indexBits, entrySize, decimal);
}

/** How many bits it takes to tell `count` things apart. */
export function bitsFor(count: number): number {
  return count <= 1 ? 0 : (count - 1).toString(2).length;
}

function oneLevel(addressBits: number, offsetBits: number): number {
  if (addressBits > offsetBits) return addressBits - offsetBits;
  throw invalid(
    t(
      'the offset takes {0} {0|bit|bits}, so an address of {1} {1|bit|bits} has no room for a page number',
      offsetBits,
      addressBits,
    ),
  );
}
