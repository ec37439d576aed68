import { openCoremapLab } from './coremap-lab';
import { openMallocLab } from './malloc-lab';
import { openPartitionLab } from './partition-lab';
import type { SourceLabOpener } from './source-lab';

/** One entry for each course whose functions we know. */
export const SOURCE_LABS: readonly SourceLabOpener[] = [openMallocLab, openCoremapLab, openPartitionLab];
