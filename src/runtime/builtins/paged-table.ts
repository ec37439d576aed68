import type { ImplementationTable } from './implementation';
import { replacementImplementations } from './replacement';

export const pagedTable: ImplementationTable = { ...replacementImplementations };
