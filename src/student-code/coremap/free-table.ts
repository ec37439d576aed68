/** Finds a student's free table among their variables, and reads it. It may be a list, a ring or an array. */
import type { CType, Member, RecordType } from '../../debug-info/c-type';
import type { Address, ReadonlyMemory } from '../../machine/memory';
import type { FieldLayout, Hole, RecordLayout } from '../../model/allocator-state';
import type { HostedMachine } from '../hosted-machine';
import { isSameType, type Variable } from './variables';

export interface EntryShape {
  readonly type: RecordType;
  readonly layout: RecordLayout;
  readonly size: FieldLayout;
  readonly address: FieldLayout;
  readonly next: FieldLayout | undefined;
  readonly prior: FieldLayout | undefined;
  /** Its other numbers. Where used blocks are listed too, one of them says which is which. */
  readonly others: readonly FieldLayout[];
}

/** A variable through which the table can be reached. */
export interface Root {
  readonly shape: EntryShape;
  readonly name: string;
  readonly address: Address;
  /** What lies at `address`. */
  readonly holds: 'pointer' | 'entry' | 'array';
  /** For an array: how many entries it has room for, and the variable that counts those in use, if one does. */
  readonly room?: number;
  readonly counter?: Address;
}

/** An entry is a hole while `field` has this value. */
export interface FreeMark {
  readonly field: FieldLayout;
  readonly value: number;
}

export interface Entry extends Hole {
  /** Where the record lies. */
  readonly record: Address;
}

export interface Table {
  /** In their own order, without the empty ones. */
  readonly entries: readonly Entry[];
  /** The link at which the walk had to stop. */
  readonly badLink?: {
    readonly address: Address;
    readonly value: number;
    readonly leadsTo: 'nothing' | 'freed' | 'loop';
  };
}

const MOST_ENTRIES = 1_000_000;
const LOWEST_ADDRESS = 0x10000;
/** How far into records the search for the table goes. */
const DEPTH = 2;

export function shapeOf(type: CType): EntryShape | undefined {
  if (type.kind !== 'record') return undefined;
  const words = type.members().filter((each) => ['integer', 'pointer'].includes(each.type.kind) && !each.bits);
  const links = words.filter((each) => each.type.kind === 'pointer' && isSameType(each.type.target, type));
  const numbers = words.filter((each) => each.type.kind !== 'pointer' || each.type.target.kind !== 'record');
  const address = numbers.find(({ name }) => /addr|start|base|begin/i.test(name));
  const size = numbers.find((each) => each !== address && /size|len/i.test(each.name));
  const isOnlyEntry = words.length === links.length + numbers.length;
  if (!address || !size || !isOnlyEntry) return undefined;
  const prior = links.find(({ name }) => /pri|pre|last|back|left|before/i.test(name));
  const next = links.find((each) => each !== prior);
  const layout = {
    name: type.name.replace(/^(struct|class) /, ''),
    bytes: type.size,
    fields: words.map(fieldOf),
    inRam: false,
  };
  return Object.freeze({
    type,
    layout,
    size: fieldOf(size),
    address: fieldOf(address),
    next: next && fieldOf(next),
    prior: prior && fieldOf(prior),
    others: numbers.filter((each) => each !== size && each !== address).map(fieldOf),
  });
}

function fieldOf({ name, offset, type }: Member): FieldLayout {
  return { name, offset, bytes: Math.min(type.size, 4) as FieldLayout['bytes'] };
}

export function readField(memory: ReadonlyMemory, record: Address, { offset, bytes }: FieldLayout): number {
  const address = record + offset;
  return bytes === 4 ? memory.read32(address) : bytes === 2 ? memory.read16(address) : memory.read8(address);
}

/** Every variable, or member of one, that leads to entries. */
export function findRoots(memory: ReadonlyMemory, variables: readonly Variable[], depth = DEPTH): Root[] {
  return variables.flatMap(({ name, type, address }): Root[] => {
    const inner = type.kind === 'pointer' ? type.target : type.kind === 'array' ? type.element : type;
    const shape = shapeOf(inner);
    if (shape && type.kind === 'pointer') return [{ shape, name, address, holds: 'pointer' }];
    if (shape?.next && type.kind === 'record') return [{ shape, name, address, holds: 'entry' }];
    if (shape && !shape.next && type.kind === 'array') {
      const counters = variables.filter((each) => each.type.kind === 'integer' && memory.read32(each.address) === 1);
      const array = { shape, name, address, holds: 'array', room: type.count } as const;
      return [array, ...counters.map((counter) => ({ ...array, counter: counter.address }))];
    }
    const record = type.kind === 'pointer' ? memory.read32(address) : address;
    if (inner.kind !== 'record' || type.kind === 'array' || depth === 0 || !exists(memory, record, inner.size))
      return [];
    const members = inner.members().map((each) => ({ ...each, address: record + each.offset }));
    return findRoots(memory, members, depth - 1);
  });
}

export function readTable(machine: HostedMachine, root: Root, mark?: FreeMark): Table {
  const { ram } = machine;
  const { shape } = root;
  const { records, badLink } = shape.next ? linked(machine, root, shape.next) : inArray(ram, root);
  const entries: Entry[] = [];
  for (const record of records) {
    const size = readField(ram, record, shape.size);
    if (size > 0 && (!mark || readField(ram, record, mark.field) === mark.value))
      entries.push({ record, start: readField(ram, record, shape.address), size });
  }
  return { entries, badLink };
}

interface Records {
  readonly records: Iterable<Address>;
  readonly badLink?: Table['badLink'];
}

/** A root may be in the middle of a list that is not a ring, so the entries before it are read too. */
function linked(
  { ram, process: { heap } }: HostedMachine,
  { shape, address, holds }: Root,
  next: FieldLayout,
): Records {
  const first = holds === 'pointer' ? ram.read32(address) : address;
  const trouble = (record: Address) =>
    !exists(ram, record, shape.type.size) ? 'nothing' : heap.blocks.at(record)?.freedAt ? 'freed' : undefined;
  const records = new Set<Address>();
  for (let [link, record] = [address, first]; record !== 0 && records.size < MOST_ENTRIES; record = ram.read32(link)) {
    if (record === first && records.size > 0) return { records };
    const leadsTo = records.has(record) ? 'loop' : trouble(record);
    if (leadsTo) return { records, badLink: { address: link, value: record, leadsTo } };
    records.add(record);
    link = record + next.offset;
  }
  const before = new Set<Address>();
  for (let after = first; shape.prior && after !== 0;) {
    const record = readField(ram, after, shape.prior);
    if (trouble(record) || records.has(record) || before.has(record) || readField(ram, record, next) !== after) break;
    before.add((after = record));
  }
  return { records: [...[...before].reverse(), ...records] };
}

/** As in UNIX, an entry of size 0 ends the array, unless a variable counts the entries. */
function inArray(memory: ReadonlyMemory, { shape, address, holds, room = MOST_ENTRIES, counter }: Root): Records {
  const first = holds === 'pointer' ? memory.read32(address) : address;
  const count = Math.min(room, counter === undefined ? room : memory.read32(counter));
  const records: Address[] = [];
  for (
    let record = first;
    records.length < count && exists(memory, record, shape.type.size);
    record += shape.type.size
  ) {
    if (counter === undefined && readField(memory, record, shape.size) === 0) break;
    records.push(record);
  }
  return { records };
}

function exists(memory: ReadonlyMemory, record: Address, size: number): boolean {
  return record >= LOWEST_ADDRESS && memory.covers(record, size);
}
