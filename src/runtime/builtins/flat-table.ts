import { bootImplementations } from './boot';
import { buddyImplementations } from './buddy';
import { coremapImplementations } from './coremap';
import { handleImplementations } from './handles';
import { heapImplementations } from './heap';
import type { ImplementationTable } from './implementation';
import { memoryAccessImplementations } from './memory-access';
import { dPartitionImplementations, eFPartitionImplementations } from './partitions';
import { shellImplementations } from './shell';
import { taskImplementations } from './tasks';

export const flatTable: ImplementationTable = {
  ...bootImplementations,
  ...memoryAccessImplementations,
  ...handleImplementations,
  ...heapImplementations,
  ...shellImplementations,
  ...taskImplementations,
  ...dPartitionImplementations,
  ...eFPartitionImplementations,
  ...coremapImplementations,
  ...buddyImplementations,
};
