import type { SourcePlace } from '../../model/kernel-report';
import type { CodeFile, CodeSymbol } from '../../student-code/code-file';
import { memoryFunctions } from '../../student-code/functions';
import { signatureTrouble } from '../../student-code/signature';
import { placeOf } from '../core/places';
import { isUnwritten, mentions } from '../core/function-text';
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
  /** Why an allocator cannot be called although it has all its functions. */
  readonly troubles: readonly string[];
}

/** Finds the allocators' functions by their symbols. */
export function survey(file: CodeFile): Survey {
  const functions: Functions = { dPartition: {}, eFPartition: {} };
  const [complete, absent, missing]: [PartitionKind[], PartitionKind[], string[]] = [[], [], []];
  const troubles: string[] = [];
  for (const allocator of ['dPartition', 'eFPartition'] as const) {
    for (const role of ROLES[allocator]) {
      const symbol = file.symbol(allocator + role) ?? file.symbol(`${allocator}${role}FirstFit`);
      functions[allocator][role] = symbol?.address;
    }
    const lacking = ROLES[allocator].filter((role) => functions[allocator][role] === undefined);
    const trouble = lacking.length === 0 ? signatureTroubles(file, functions[allocator]) : [];
    if (trouble.length > 0) troubles.push(...trouble);
    else if (lacking.length === 0) complete.push(allocator);
    else if (lacking.length === ROLES[allocator].length) absent.push(allocator);
    else missing.push(...lacking.map((role) => allocator + role));
  }
  return { functions, complete, absent, missing, troubles };
}

/** An eFPartitionAlloc may take the size too, since it is passed anyway. */
function signatureTroubles(file: CodeFile, addresses: Functions[PartitionKind]): string[] {
  return memoryFunctions(file)
    .filter(({ name, symbol }) => name !== 'eFPartitionAlloc' && Object.values(addresses).includes(symbol.address))
    .flatMap((each) => signatureTrouble(file, each) ?? []);
}

/** The start of the function that does the work. In USTC's template, dPartitionAlloc only passes the call on. */
export function placeOfFunction(file: CodeFile, allocator: PartitionKind, role: Role): SourcePlace {
  return placeOf(file.siteOf(workerOf(file, allocator, role).address), false);
}

/** The functions whose result is used. */
export function resultGivers(file: CodeFile, allocator: PartitionKind): CodeSymbol[] {
  const names = ROLES[allocator].flatMap((role) =>
    role === 'Free' ? [] : [allocator + role, `${allocator}${role}FirstFit`],
  );
  return names.flatMap((name) => file.symbol(name) ?? []);
}

export function unwrittenRoles(file: CodeFile, allocator: PartitionKind): Role[] {
  return ROLES[allocator].filter((role) => isUnwritten(file, workerOf(file, allocator, role)));
}

/** The template's first fit may be empty, because the student wrote another fit and calls that. */
function workerOf(file: CodeFile, allocator: PartitionKind, role: Role): CodeSymbol {
  const [plain, firstFit] = [file.symbol(allocator + role), file.symbol(`${allocator}${role}FirstFit`)];
  return firstFit && (!plain || mentions(file, plain, firstFit.name) !== false)
    ? firstFit
    : file.require(allocator + role);
}
