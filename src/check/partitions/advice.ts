/** Weaknesses that correct kernels have too, since USTC's course does not ask for more. They fail no check. */
import { t } from '../../base/messages';
import { hasFailed } from '../core/attempt';
import { alloc, dynamic, fixed, free, SMALL_ARENA } from './cases';
import type { PartitionTester } from './partition-tester';
import type { Role, Sequence } from './sequence';

export interface Tip {
  readonly kind: 'huge-request' | 'zero-request' | 'tiny-arena' | 'tiny-blocks' | 'unaligned';
  readonly message: string;
  readonly role: Role;
}

/** A known bug could also break the tests that free or fill a partition, so those are left out if there is one. */
export async function gatherAdvice(tester: PartitionTester, isSound: boolean): Promise<Tip[]> {
  const { allocator } = tester;
  const tips: Tip[] = [];
  const tipIfFails = async (sequence: Sequence, kind: Tip['kind'], role: Role, message: string) => {
    if (hasFailed(await tester.attempt(sequence))) tips.push({ kind, role, message });
  };
  if (tester.hasUnalignedBlocks) {
    const message = t(
      'Some blocks start at an address that is not a multiple of 4. Round sizes up, so that the words in the blocks are aligned.',
    );
    tips.push({ kind: 'unaligned', role: allocator === 'dPartition' ? 'Alloc' : 'Init', message });
  }
  if (!isSound) return tips;
  if (allocator === 'eFPartition') {
    await tipIfFails(
      fixed(1, 3, [alloc(0), alloc(1), free(0), alloc(2), alloc(3), alloc(4)]),
      'tiny-blocks',
      'Init',
      t('Blocks of 1 byte do not work. Round perSize up, so that a free block has room for its link.'),
    );
    return tips;
  }
  await tipIfFails(
    dynamic(SMALL_ARENA, [alloc(0, 0xffffffff)]),
    'huge-request',
    'Alloc',
    t(
      'A request for 0xFFFFFFFF bytes is not refused. Compare the size with the partition before you round it or add the header.',
    ),
  );
  await tipIfFails(
    dynamic(SMALL_ARENA, [alloc(0, 0), alloc(1, 16), free(0), free(1), alloc(2, 'all')]),
    'zero-request',
    'Alloc',
    t('A request for 0 bytes damages the partition. Return 0 for it, or give it the smallest block.'),
  );
  await tipIfFails(
    dynamic(4, []),
    'tiny-arena',
    'Init',
    t('dPartitionInit does not refuse a region of 4 bytes. Return 0 when the handle and one block do not fit.'),
  );
  return tips;
}
