/** What is known of the kernel under the paging check before any case runs. */
import { type Address, PAGE_SIZE } from '../../machine/memory';
import type { CodeFile } from '../../student-code/code-file';
import { type MemoryFunction, memoryFunctions } from '../../student-code/functions';
import type { Range } from '../../student-code/machine';
import { findPools, type FoundPool } from '../../student-code/page-pools';
import { signatureTrouble } from '../../student-code/signature';
import type { WholeMachine } from '../../student-code/whole-machine';
import { ADDRESS_SPACE } from '../../translation/page-format';
import { observe, type Observation } from './observation';
import { type Allocation, type Call, GUARD, type Sequence } from './sequence';

export type Functions = Partial<Record<Call['role'], MemoryFunction>>;

export interface Pool extends FoundPool {
  /** It was not found, and `start` and `pages` only say where it can lie. */
  readonly isGuessed?: boolean;
}

export interface Pools {
  readonly kernel: Pool;
  readonly user: Pool;
  readonly kernelVirtual: Pool;
}

export interface Subject {
  readonly machine: WholeMachine;
  readonly functions: Functions;
  readonly pools: Pools;
  readonly cr3: Address | undefined;
  readonly guard: Range | undefined;
  readonly atBoot: Observation;
  /** How long a call takes for each page that it maps. Some kernels wait on purpose, to show a race. */
  readonly msPerPage: number;
}

const ROLES = ['allocatePhysicalPages', 'releasePhysicalPages', 'allocatePages', 'releasePages'] as const;
const MiB = 1024 * 1024;
/** Probes run with a zeroed stack. Finding an uninitialised local is left to the cases. */
const PROBE = { patienceMs: 5000, roughly: true, stackByte: 0 };
/** A call that takes longer than this is slow by itself, not because of the cost of calling into QEMU. */
const SLOW_CALL_MS = 50;

export const TYPES = { user: 0, kernel: 1 };

/** The page functions that can be called, and why each of the others cannot. */
export function pageFunctions(file: CodeFile): { functions: Functions; troubles: string[] } {
  const all = memoryFunctions(file).filter(({ isMethod }) => !isMethod || file.symbol('memoryManager'));
  const [functions, troubles]: [Functions, string[]] = [{}, []];
  for (const role of ROLES) {
    const named = all.filter(({ name }) => name === role);
    functions[role] = named.find((each) => !signatureTrouble(file, each));
    if (!functions[role] && named[0]) troubles.push(signatureTrouble(file, named[0]) ?? '');
  }
  return { functions, troubles };
}

/** The address and the arguments of a call. */
export function callOf(
  { functions, machine }: Pick<Subject, 'functions' | 'machine'>,
  role: Call['role'],
  ...args: number[]
): [Address, number[]] {
  const { symbol, isMethod } = functions[role] ?? {};
  return [symbol?.address ?? 0, isMethod ? [machine.file.require('memoryManager').address, ...args] : args];
}

export async function study(machine: WholeMachine, functions: Functions): Promise<Subject> {
  const found = await findPools(machine.file, machine.view());
  const pool = (id: keyof Pools, start: Address, end: Address): Pool =>
    found.find((each) => each.id === id) ?? { id, start, pages: (end - start) / PAGE_SIZE, isGuessed: true };
  const declared = {
    kernel: pool('kernel', MiB, machine.ram),
    user: pool('user', MiB, machine.ram),
    kernelVirtual: pool('kernelVirtual', 0, ADDRESS_SPACE),
  };
  const cr3 = await machine.pageDirectory();
  const caller = { machine, functions };
  const pools = {
    kernel: await withTrustedBitmap(caller, declared.kernel, 'allocatePhysicalPages', TYPES.kernel),
    user: await withTrustedBitmap(caller, declared.user, 'allocatePhysicalPages', TYPES.user),
    kernelVirtual: await withTrustedBitmap(caller, declared.kernelVirtual, 'allocatePages', TYPES.kernel),
  };
  const msPerPage = cr3 !== undefined && functions.allocatePages ? await timePerPage(caller) : 0;
  await machine.restore();
  const parts = { ...caller, pools, cr3, guard: await findGuard(machine, found) };
  return { ...parts, msPerPage, atBoot: await observe(parts, true) };
}

/** Whether the pools were made for the RAM that the machine has. Some kernels always assume 128 MiB. */
export async function fitsItsRam(machine: WholeMachine): Promise<boolean> {
  const physical = (await findPools(machine.file, machine.view())).filter(({ id }) => !id.endsWith('Virtual'));
  return physical.length > 0 && physical.every(({ start, pages }) => start + pages * PAGE_SIZE <= machine.ram);
}

/** How many pages a step asks for. Undefined where it cannot be made on this kernel. */
export function countOf(subject: Subject, sequence: Sequence, step: Allocation): number | undefined {
  const pool = poolOf(subject, sequence, step);
  const count = step.fromPool ? sizeOf(subject, pool) + step.count : step.count;
  return count > 0 && !(step.fromPool && pool.isGuessed) ? count : undefined;
}

export function poolOf({ pools }: Subject, sequence: Sequence, { op }: Pick<Allocation, 'op'>): Pool {
  return op === 'pages' ? pools.kernelVirtual : pools[sequence.pool];
}

/** Its pages that are free after boot. */
export function sizeOf({ atBoot }: Subject, pool: Pool): number {
  return atBoot.used[pool.id]?.reduce((free, used) => free - used, pool.pages) ?? pool.pages;
}

/** A member named `bitmap` is trusted only if each of two allocations sets just the bit that we expect. */
async function withTrustedBitmap(
  caller: Pick<Subject, 'functions' | 'machine'>,
  pool: Pool,
  role: Call['role'],
  type: number,
): Promise<Pool> {
  const { machine, functions } = caller;
  const { bitmap } = pool;
  if (bitmap === undefined || !functions[role]) return pool;
  await machine.restore();
  const read = () => machine.read(bitmap, Math.ceil(pool.pages / 8));
  const expected = await read();
  for (let round = 0; round < 2; round++) {
    const outcome = await machine.call(...callOf(caller, role, type, 1), PROBE);
    // A failure here is left for the cases to find.
    if (outcome.kind !== 'returned' || outcome.value === 0) return pool;
    const page = (outcome.value - pool.start) / PAGE_SIZE;
    expected[page >> 3] = (expected[page >> 3] ?? 0) | (1 << (page & 7));
  }
  return expected.equals(await read()) ? pool : { ...pool, bitmap: undefined };
}

async function timePerPage(caller: Pick<Subject, 'functions' | 'machine'>): Promise<number> {
  const time = async (count: number) => {
    let least = Infinity;
    for (let round = 0; round < 3; round++) {
      await caller.machine.restore();
      const began = caller.machine.cpuMs();
      const call = callOf(caller, 'allocatePages', TYPES.kernel, count);
      if ((await caller.machine.call(...call, PROBE)).kind !== 'returned') return 0;
      least = Math.min(least, Math.max(0, caller.machine.cpuMs() - began));
    }
    return least / count;
  };
  const one = await time(1);
  return one === 0 || one > SLOW_CALL_MS ? one : time(16);
}

/** The bytes below the first bitmap, if they look unused. */
async function findGuard(machine: WholeMachine, pools: readonly FoundPool[]): Promise<Range | undefined> {
  const start = Math.min(...pools.map(({ bitmap }) => bitmap ?? 0)) - GUARD.size;
  const end = start + GUARD.size;
  const isKernel = machine.loaded.some((range) => range.start < end && start < range.start + range.size);
  if (!(start > 0 && end < machine.room.start) || isKernel) return undefined;
  const bytes = await machine.read(start, GUARD.size);
  return bytes.length === GUARD.size && bytes.every((byte) => byte === 0) ? { start, size: GUARD.size } : undefined;
}
