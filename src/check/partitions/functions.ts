import type { CheckedAllocator, SourcePlace } from '../../model/kernel-report';
import type { KernelFile } from '../../backends/qemu/kernel-file';
import type { CodeSite } from '../../student-code/code-file';
import type { Functions, Role } from './sequence';

const ROLES: Readonly<Record<CheckedAllocator, readonly Role[]>> = {
  dPartition: ['Init', 'Alloc', 'Free'],
  eFPartition: ['TotalSize', 'Init', 'Alloc', 'Free'],
};

export interface Survey {
  readonly functions: Functions;
  /** The allocators that have all their functions. */
  readonly complete: readonly CheckedAllocator[];
  /** Those that have none. */
  readonly absent: readonly CheckedAllocator[];
  /** The functions that the others lack. */
  readonly missing: readonly string[];
}

/** Finds the allocators' functions by their symbols. */
export function survey(kernel: KernelFile): Survey {
  const functions: Functions = { dPartition: {}, eFPartition: {} };
  const [complete, absent, missing]: [CheckedAllocator[], CheckedAllocator[], string[]] = [[], [], []];
  for (const allocator of ['dPartition', 'eFPartition'] as const) {
    for (const role of ROLES[allocator]) {
      const symbol = kernel.symbol(allocator + role) ?? kernel.symbol(`${allocator}${role}FirstFit`);
      functions[allocator][role] = symbol?.address;
    }
    const lacking = ROLES[allocator].filter((role) => functions[allocator][role] === undefined);
    if (lacking.length === 0) complete.push(allocator);
    else if (lacking.length === ROLES[allocator].length) absent.push(allocator);
    else missing.push(...lacking.map((role) => allocator + role));
  }
  return { functions, complete, absent, missing };
}

/** The start of the function that does the work. In the course's kernel, dPartitionAlloc only passes the call on. */
export function placeOfFunction(kernel: KernelFile, allocator: CheckedAllocator, role: Role): SourcePlace {
  const symbol = kernel.symbol(`${allocator}${role}FirstFit`) ?? kernel.require(allocator + role);
  return placeOf(kernel.siteOf(symbol.address), false);
}

export function placeOf({ function: name, file, line }: CodeSite, exact: boolean): SourcePlace {
  return { function: name, file, line, exact };
}
