/**
 * If Init does not set the handle's link, we cannot learn the layout. So we set the link ourselves, and see if that
 * helps.
 */
import { t } from '../../../base/messages';
import { hasFailed } from '../../core/attempt';
import type { PartitionTester } from '../partition-tester';
import { type Moment, mended } from './moments';
import { type Defect, linkWord } from './reading';

const HANDLE_SIZES = [8, 12, 16];

/** `moments` are those of a sequence of requests that has failed. */
export async function lostHead(tester: PartitionTester, [fresh]: readonly Moment[]): Promise<Defect | undefined> {
  if (!fresh || !hasFailed(fresh.attempt)) return undefined;
  const { arena } = fresh.attempt;
  for (const first of HANDLE_SIZES.map((size) => arena + size)) {
    for (let head = arena; head < first; head += 4) {
      if (hasFailed(await mended(tester, fresh, head, first))) continue;
      const words = () => [linkWord(fresh, { head, nextAt: 0, header: 0 }, head, t('no free block can lie there'))];
      return { key: 'head', kind: 'link', words };
    }
  }
  return undefined;
}
