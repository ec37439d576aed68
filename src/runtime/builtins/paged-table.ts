import type { ImplementationTable } from './implementation';
import { pagingImplementations } from './paging';
import { replacementImplementations } from './replacement';

export const pagedTable: ImplementationTable = { ...pagingImplementations, ...replacementImplementations };
