/** What the words of a page trace mean, as `--columns` lists them. */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { nearest } from '../../suggest';

/** Each appears once, at the top of the file. A `count` is any number that is not needed. */
const HEADER_COLUMNS = ['frames', 'policy', 'count'] as const;
/** What is referenced. With `digits`, each character of a word is a page. */
const TARGET_COLUMNS = ['page', 'address', 'digits'] as const;
export const COLUMNS = [...TARGET_COLUMNS, 'access', 'process', 'size', 'skip', ...HEADER_COLUMNS] as const;
export type Column = (typeof COLUMNS)[number];

const MOST_COLUMNS = 32;

export const isHeader = (column: Column): boolean => HEADER_COLUMNS.some((each) => each === column);
export const isTarget = (column: Column): boolean => TARGET_COLUMNS.some((each) => each === column);

/** Throws an InputError for a description that no file can have. */
export function checkedColumns(names: readonly string[]): readonly Column[] {
  if (names.length > MOST_COLUMNS) throw refusal(t('a trace may have at most {0} {0|column|columns}', MOST_COLUMNS));
  const columns = names.map(columnNamed);
  const twice = columns.find((column, at) => columns.indexOf(column) < at && column !== 'skip' && column !== 'count');
  if (twice) throw refusal(t('{0} is named twice', twice));
  if (columns.filter(isTarget).length !== 1) throw refusal(t('name exactly one of page, address and digits'));
  const repeated = columns.slice(columns.findIndex((column) => !isHeader(column)));
  const late = repeated.find(isHeader);
  if (late) throw refusal(t('{0} appears only once, at the top of the file, so name it first', late));
  if (columns.includes('size') && !columns.includes('address'))
    throw refusal(t('the column size needs the column address'));
  if (columns.includes('digits') && repeated.length > 1)
    throw refusal(t('the column digits cannot be used with other columns'));
  return Object.freeze(columns);
}

function columnNamed(name: string): Column {
  const column = COLUMNS.find((each) => each === name);
  if (column) return column;
  const complaint = t(
    '{0} is not a column; the columns are {1}',
    JSON.stringify(name.slice(0, 40)),
    COLUMNS.join(', '),
  );
  const near = nearest(name, COLUMNS);
  throw refusal(near ? t('{0}; did you mean {1}?', complaint, near) : complaint);
}

function refusal(cause: string): InputError {
  return new InputError(t('the option {0}: {1}', 'columns', cause));
}
