import { t } from '../../base/messages';
import { bootBuiltins } from './boot';
import { buddyBuiltins } from './buddy';
import { coremapBuiltins } from './coremap';
import type { Section } from './declaration';
import { heapBuiltins, shellBuiltins, taskBuiltins } from './flat-kernel';
import { handleBuiltins } from './handles';
import { memoryAccessBuiltins } from './memory-access';
import { dPartitionBuiltins, eFPartitionBuiltins } from './partitions';

export const flatSections: readonly { title: () => string; builtins: Section }[] = [
  { title: () => t('Booting'), builtins: bootBuiltins },
  { title: () => t('Reading and writing memory'), builtins: memoryAccessBuiltins },
  { title: () => t('Any allocator'), builtins: handleBuiltins },
  { title: () => t('Probe and heap'), builtins: heapBuiltins },
  { title: () => t('Shell commands'), builtins: shellBuiltins },
  { title: () => t('Task pool'), builtins: taskBuiltins },
  { title: () => t('Dynamic partitions'), builtins: dPartitionBuiltins },
  { title: () => t('Equal-sized partitions'), builtins: eFPartitionBuiltins },
  { title: () => t('UNIX coremap'), builtins: coremapBuiltins },
  { title: () => t('Buddy system'), builtins: buddyBuiltins },
];
