import type { ImplementationTable } from './implementation';
import { pagingImplementations } from './paging';
import { replacementImplementations } from './replacement';
import { translationImplementations } from './translation';

export const pagedTable: ImplementationTable = {
  ...pagingImplementations,
  ...replacementImplementations,
  ...translationImplementations,
};
