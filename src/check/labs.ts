import { bootCheck } from './boot';
import type { LabCheck } from './core/lab-check';
import { coremapCheck } from './coremap';
import { mallocCheck } from './malloc';
import { pagingCheck } from './paging';
import { partitionsCheck } from './partitions';

/** Every lab that `check` knows, in the order in which they are checked. */
export const LAB_CHECKS: readonly LabCheck[] = [partitionsCheck, mallocCheck, coremapCheck, bootCheck, pagingCheck];
