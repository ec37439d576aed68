import type { ImplementationTable } from './implementation';

export const flatTable: ImplementationTable = {};
