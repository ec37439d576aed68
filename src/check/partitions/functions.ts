import type { SourcePlace } from '../../model/kernel-report';
import type { CodeFile } from '../../student-code/code-file';
import { placeOf } from '../core/places';
import type { Functions, PartitionKind, Role } from './sequence';

const ROLES: Readonly<Record<PartitionKind, readonly Role[]>> = {
  dPartition: ['Init', 'Alloc', 'Free'],
  eFPartition: ['TotalSize', 'Init', 'Alloc', 'Free'],
};

export interface Survey {
  readonly functions: Functions;
  /** The allocators that have all their functions. */
  readonly complete: readonly PartitionKind[];
  /** Those that have none. */
  readonly absent: readonly PartitionKind[];
  /** The functions that the others lack. */
  readonly missing: readonly string[];
}

/** Finds the allocators' functions by their symbols. */
export function survey(file: CodeFile): Survey {
  const functions: Functions = { dPartition: {}, eFPartition: {} };
  const [complete, absent, missing]: [PartitionKind[], PartitionKind[], string[]] = [[], [], []];
  for (const allocator of ['dPartition', 'eFPartition'] as const) {
    for (const role of ROLES[allocator]) {
      const symbol = file.symbol(allocator + role) ?? file.symbol(`${allocator}${role}FirstFit`);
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
export function placeOfFunction(file: CodeFile, allocator: PartitionKind, role: Role): SourcePlace {
  const symbol = file.symbol(`${allocator}${role}FirstFit`) ?? file.require(allocator + role);
  return placeOf(file.siteOf(symbol.address), false);
}
