import type { ImplementationTable } from './implementation';

export const pagedTable: ImplementationTable = {};
