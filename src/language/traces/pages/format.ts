import { t } from '../../../base/messages';
import type { Column } from './columns';

export const RADIXES = [2, 8, 10, 16] as const;
export type Radix = (typeof RADIXES)[number];

/** The known form that a file was recognised as, or `columns` for any other. */
export type PageForm =
  | 'pages'
  | 'letters'
  | 'packed-digits'
  | 'addresses'
  | 'read-write'
  | 'load-store'
  | 'lackey'
  | 'dinero'
  | 'pin'
  | 'columns';

/** All that the reader needs to know of a page trace. */
export interface PageFormat {
  readonly form: PageForm;
  /** Those of one reference; a header's are not among them. */
  readonly columns: readonly Column[];
  /** For numbers that have no `0x` or `H` to say so themselves. */
  readonly radix: Radix;
  /** Undefined where there are no addresses. */
  readonly pageSize: number | undefined;
  /** Pages are named A, B, C. */
  readonly letters: boolean;
  /** An access is 0, 1 or 2, and not a letter. */
  readonly accessDigits: boolean;
}

/** The options that say how to read a page trace, where its content does not. */
export interface PageHints {
  readonly columns?: readonly Column[];
  readonly radix?: Radix;
  readonly pageSize?: number;
  readonly frames?: number;
}

/** Such as `Dinero; columns access,address; hexadecimal; page size 4096`. */
export function describeFormat(
  { form, columns, radix, pageSize, letters }: PageFormat,
  header: readonly Column[],
): string {
  const names: Partial<Record<PageForm, string>> = { lackey: 'valgrind lackey', dinero: 'Dinero', pin: 'Pin' };
  const numbers = { 2: t('binary'), 8: t('octal'), 10: t('decimal'), 16: t('hexadecimal') };
  const all = [...header, ...columns];
  const single = { page: t('pages'), address: t('addresses'), digits: t('one page for each character') };
  return [
    names[form],
    all.length === 1 ? single[all[0] as keyof typeof single] : t('columns {0}', all.join(',')),
    letters ? t('named by letters') : !columns.includes('digits') && numbers[radix],
    pageSize !== undefined && t('page size {0}', pageSize),
  ]
    .filter(Boolean)
    .join('; ');
}
