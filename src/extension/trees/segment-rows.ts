/** A segment table, which the Page Tables view shows in place of page tables. */
import { t } from '../../base/messages';
import { physicalSum, segmentMarks, whyRefused } from '../../decode/segment-words';
import { accessTo, extentOf, segmentWriter, walkSegments, type SegmentTable } from '../../translation/segments';
import { listing } from './groups';
import { joined, type Moment, type TreeNode } from './node';

export function segmentRows({ hex }: Moment, table: SegmentTable): TreeNode[] {
  const { segments, bits } = table;
  const write = segmentWriter(table, hex);
  const rows = listing('segments', [...segments.entries()], {
    row([index, segment]) {
      const { start, end } = extentOf(segment);
      return {
        id: `segment/${index}`,
        label: t('Segment {0}', index),
        description: joined(
          t('base {0}, limit {1}', write(segment.base), write(segment.limit)),
          ...segmentMarks(segment),
        ),
        details: [start < end ? t('Covers {0} to {1}', write(start), write(end - 1)) : t('empty')],
        address: write(segment.base),
      };
    },
    caption: ([index]) => t('Segment {0}', index),
    holds: ([index], sought) => sought.kind === 'segment' && sought.index === index,
  });
  const description = bits && t('bits: {0}', `${bits.segment} + ${bits.offset}`);
  return [{ id: 'scheme', label: t('Segment table'), description }, ...rows.children()];
}

/** The translation of one address in a sentence. */
export function segmentText(table: SegmentTable, address: number): string {
  const from = segmentWriter(table)(address);
  const access = accessTo(table, address);
  if (!access) return t('{0} does not name a segment of this table.', from);
  const walk = walkSegments(table, access);
  if (walk.fault) return t('{0} is a segment fault: {1}.', from, whyRefused(table, walk));
  return t('{0} → {1}, by segment {2}.', from, physicalSum(table, walk), walk.segment);
}
