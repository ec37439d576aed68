/** Finds a kernel's page pools. What we cannot be sure of is left out. */
import type { Awaitable } from '../base/awaitable';
import type { CType } from '../debug-info/c-type';
import { type Address, PAGE_SIZE, type ReadonlyMemory } from '../machine/memory';
import { ADDRESS_SPACE } from '../translation/page-format';
import type { CodeFile } from './code-file';
import type { MemoryView } from './machine';

export type PoolId = keyof typeof NAMES;

export interface FoundPool {
  readonly id: PoolId;
  readonly start: Address;
  readonly pages: number;
  /** A virtual address. It is missing for a pool that keeps its records in another way, such as a tree. */
  readonly bitmap?: Address;
}

/** The pools' names in a lab, with their names in a kernel, in the order of a MemoryManager's members. */
const NAMES = {
  kernel: 'kernelPhysical',
  user: 'userPhysical',
  kernelVirtual: 'kernelVirtual',
  userVirtual: 'userVirtual',
};
const IDS = Object.keys(NAMES) as PoolId[];
const FIELDS = { start: /^start(_?addr(ess)?)?$/i, pages: /^(length|pages)$/i, bitmap: /^bitmap$/i };
const DEEPEST = 3;

interface Field {
  readonly name: string;
  readonly type: CType;
  readonly address: Address;
}

/** The pools that are set up. */
export function findPools(file: CodeFile, view: MemoryView): Awaitable<FoundPool[]> {
  const manager = file.debugInfo.global('memoryManager');
  const members = manager ? membersOf(manager) : [];
  const variables = IDS.flatMap((id) => {
    const variable = members.find(({ name }) => name === NAMES[id]) ?? file.debugInfo.global(NAMES[id]);
    return variable ? [{ id, fields: fieldsOf(variable) }] : [];
  });
  return view.decode((memory) =>
    variables.length > 0
      ? variables.flatMap(({ id, fields }) => readDeclared(memory, id, fields) ?? [])
      : readUsual(file, memory),
  );
}

function membersOf({ type, address }: Field): Field[] {
  if (type.kind !== 'record') return [];
  return type.members().map((member) => ({ ...member, address: address + member.offset }));
}

/** Its members, and theirs. */
function fieldsOf(variable: Field, depth = DEEPEST): Field[] {
  return depth === 0 ? [] : membersOf(variable).flatMap((member) => [member, ...fieldsOf(member, depth - 1)]);
}

function readDeclared(memory: ReadonlyMemory, id: PoolId, fields: readonly Field[]): FoundPool | undefined {
  const read = (pattern: RegExp, isRight: (type: CType) => boolean = () => true) => {
    const found = fields.filter(({ name, type }) => pattern.test(name) && type.size === 4 && isRight(type));
    const [value, ...others] = found.map(({ address }) => memory.read32(address));
    return others.every((other) => other === value) ? value : undefined;
  };
  const bitmap = read(FIELDS.bitmap, (type) => type.kind === 'pointer' && isWordOrByte(type.target));
  const pool = { id, start: read(FIELDS.start) ?? 0, pages: read(FIELDS.pages) ?? 0, bitmap: bitmap || undefined };
  return isPool(pool) ? pool : undefined;
}

function isWordOrByte(type: CType): boolean {
  return type.kind === 'integer' && type.style !== 'bool';
}

/**
 * Without type information, only the two usual layouts are read: variables `{start, pages, bitmap}`, or members
 * `{pages, bitmap, start}`.
 */
function readUsual(file: CodeFile, memory: ReadonlyMemory): FoundPool[] {
  const words = (at: Address) => [memory.read32(at), memory.read32(at + 4), memory.read32(at + 8)] as const;
  const manager = file.symbol('memoryManager');
  const pools = IDS.flatMap((id, index) => {
    const variable = file.symbol(NAMES[id]);
    if (variable?.size === 12) {
      const [start, pages, bitmap] = words(variable.address);
      return [{ id, start, pages, bitmap }];
    }
    // totalMemory comes first.
    if (!manager || manager.size < 4 + 12 * (index + 1)) return [];
    const [pages, bitmap, start] = words(manager.address + 4 + 12 * index);
    return [{ id, start, pages, bitmap }];
  }).filter((pool) => isPool(pool) && pool.bitmap > 0);
  const [kernel, user] = pools;
  const isUsual = kernel?.id === 'kernel' && user?.start === kernel.start + kernel.pages * PAGE_SIZE;
  return isUsual ? pools : [];
}

function isPool({ start, pages }: FoundPool): boolean {
  return start > 0 && start % PAGE_SIZE === 0 && pages > 0 && start + pages * PAGE_SIZE <= ADDRESS_SPACE;
}
