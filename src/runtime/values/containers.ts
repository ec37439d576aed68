/** Reaching into lists, strings and records. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { nearest } from '../../language/suggest';
import { describeValue } from './format-value';
import { LabRecord, type Value } from './value';

export function getIndex(container: Value, index: Value): Value {
  if (typeof container === 'string') return container.charCodeAt(indexInto(container, index));
  const list = asList(container);
  return list[indexInto(list, index)] ?? 0;
}

export function setIndex(container: Value, index: Value, value: Value): void {
  const list = asList(container);
  list[indexInto(list, index)] = value;
}

export function getField(record: Value, name: string): Value {
  if (!(record instanceof LabRecord)) {
    throw new InputError(t('.{0} needs a record, not {1}', name, describeValue(record)));
  }
  const value = Object.hasOwn(record.fields, name) ? record.fields[name] : undefined;
  if (value !== undefined) return value;
  const names = Object.keys(record.fields);
  const near = nearest(name, names);
  throw new InputError(
    near
      ? t('this record has no field {0}; did you mean {1}?', name, near)
      : t('this record has no field {0}; it has {1}', name, names.join(', ')),
  );
}

export function asList(value: Value): Value[] {
  if (Array.isArray(value)) return value;
  throw new InputError(
    typeof value === 'number'
      ? t('{0} is not a list; to access the memory at an address, use read32 and write32', describeValue(value))
      : t('a list is needed here, not {0}', describeValue(value)),
  );
}

function indexInto({ length }: { length: number }, index: Value): number {
  if (typeof index !== 'number') throw new InputError(t('an index must be an integer, not {0}', describeValue(index)));
  if (index >= 0 && index < length) return index;
  throw new InputError(t('index {0} is out of range: the length is {1}', index, length));
}
