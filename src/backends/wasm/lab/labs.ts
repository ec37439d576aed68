import { openPartitionLab } from './partition-lab';
import type { SourceLabOpener } from './source-lab';

/** The courses whose functions we know. */
export const SOURCE_LABS: readonly SourceLabOpener[] = [openPartitionLab];
