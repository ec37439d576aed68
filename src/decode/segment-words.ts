/** A segment table's arithmetic in words, for the steps, the view and the picture. */
import { t } from '../base/messages';
import { offsetCount, segmentWriter, type Segment, type SegmentTable, type SegmentWalk } from '../translation/segments';

/** `924 − 1024 = -100`, for a segment that grows down. */
export function downDistance(table: SegmentTable, { offset, distance }: SegmentWalk, inHex?: boolean): string {
  const write = segmentWriter(table, inHex);
  return `${write(offset)} − ${write(offsetCount(table))} = ${write(distance)}`;
}

/** `430 < 600`, or `500 ≥ 100` where the byte lies outside. */
export function limitCheck(table: SegmentTable, { entry, distance, fault }: SegmentWalk, inHex?: boolean): string {
  const write = segmentWriter(table, inHex);
  const [inside, outside] = entry?.down ? ['≤', '>'] : ['<', '≥'];
  return `${write(Math.abs(distance))} ${fault === 'past-limit' ? outside : inside} ${write(entry?.limit ?? 0)}`;
}

/** `219 + 430 = 649`. */
export function physicalSum(
  table: SegmentTable,
  { entry, distance, physical = 0 }: SegmentWalk,
  inHex?: boolean,
): string {
  const write = segmentWriter(table, inHex);
  return `${write(entry?.base ?? 0)} ${distance < 0 ? '−' : '+'} ${write(Math.abs(distance))} = ${write(physical)}`;
}

export function whyRefused(table: SegmentTable, walk: SegmentWalk, inHex?: boolean): string {
  const { segment, offset, entry, distance, fault } = walk;
  const write = segmentWriter(table, inHex);
  if (!entry) return t('there is no segment {0}; the last one is {1}', segment, table.segments.length - 1);
  if (fault === 'read-only') return t('segment {0} is read-only, and this is a write', segment);
  return entry.down
    ? t(
        'offset {0} lies {1} below the base of segment {2}, whose limit is {3}',
        write(offset),
        write(-distance),
        segment,
        write(entry.limit),
      )
    : t('offset {0} is not below the limit of segment {1}, which is {2}', write(offset), segment, write(entry.limit));
}

export function segmentMarks({ down, writable }: Segment): string[] {
  return [...(down ? [t('grows down')] : []), ...(writable ? [] : [t('read-only')])];
}
