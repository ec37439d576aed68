/** DWARF's range lists and location lists: which code an entry covers, and where a variable is in each part of it. */
import type { Address } from '../machine/memory';
import { ByteReader, Damaged, unlessDamaged } from './byte-reader';
import { type CodeRange, holds, isDropped } from './container';
import type { CompileUnit, Entry } from './entries';
import { AT } from './names';

interface Item extends CodeRange {
  readonly expression?: ByteReader;
}

/** The code of a function or a block, without what the linker dropped. */
export function rangesOf({ attributes, unit }: Entry): CodeRange[] {
  const [list, start, end] = [AT.ranges, AT.lowPc, AT.highPc].map((name) => attributes.get(name));
  if (typeof list === 'number') return readList(unit, list, false);
  return typeof start === 'number' && typeof end === 'number' && isReal({ start, end }) ? [{ start, end }] : [];
}

/** The DWARF expression that an attribute has while the code is at `address`. */
export function expressionAt(entry: Entry, name: number, address: Address): ByteReader | undefined {
  const value = entry.attributes.get(name);
  if (value instanceof ByteReader) return value.part(0);
  if (typeof value !== 'number') return undefined;
  return readList(entry.unit, value, true).find((item) => holds(item, address))?.expression;
}

function isReal({ start, end }: CodeRange): boolean {
  return !isDropped(start) && end > start;
}

function readList(unit: CompileUnit, offset: number, hasExpressions: boolean): Item[] {
  const read = unit.version >= 5 ? taggedItems : pairedItems;
  return unlessDamaged(() => [...read(unit, offset, hasExpressions)].filter(isReal)) ?? [];
}

/** Up to DWARF 4. */
function* pairedItems(unit: CompileUnit, offset: number, hasExpressions: boolean): Generator<Item> {
  const from = unit.section(hasExpressions ? '.debug_loc' : '.debug_ranges').part(offset);
  const newBase = (1n << BigInt(8 * unit.addressSize)) - 1n;
  let base = unit.number(AT.lowPc) ?? 0;
  for (;;) {
    const [start, end] = [from.big(unit.addressSize), from.big(unit.addressSize)];
    if (start === 0n && end === 0n) return;
    if (start === newBase) base = Number(end);
    else {
      const expression = hasExpressions ? from.take(from.u16()) : undefined;
      yield { start: base + Number(start), end: base + Number(end), expression };
    }
  }
}

const KINDS = ['end', 'baseIndex', 'indices', 'indexLength', 'offsets'] as const;
const RANGE_KINDS = [...KINDS, 'base', 'addresses', 'addressLength'] as const;
const LOCATION_KINDS = [...KINDS, 'default', 'base', 'addresses', 'addressLength'] as const;

/** DWARF 5. */
function* taggedItems(unit: CompileUnit, offset: number, hasExpressions: boolean): Generator<Item> {
  const from = unit.section(hasExpressions ? '.debug_loclists' : '.debug_rnglists').part(offset);
  const address = () => from.uint(unit.addressSize);
  const indexed = () => unit.addressAt(from.leb128());
  const item = (start: Address, end: Address) => ({
    start,
    end,
    expression: hasExpressions ? from.take(from.leb128()) : undefined,
  });
  const withLength = (start: Address) => item(start, start + from.leb128());
  let base = unit.number(AT.lowPc) ?? 0;
  for (;;) {
    const kind = (hasExpressions ? LOCATION_KINDS : RANGE_KINDS)[from.u8()];
    if (kind === 'end') return;
    if (kind === 'baseIndex') base = indexed();
    else if (kind === 'base') base = address();
    else if (kind === 'indices') yield item(indexed(), indexed());
    else if (kind === 'addresses') yield item(address(), address());
    else if (kind === 'offsets') yield item(base + from.leb128(), base + from.leb128());
    else if (kind === 'indexLength') yield withLength(indexed());
    else if (kind === 'addressLength') yield withLength(address());
    else throw new Damaged();
  }
}
