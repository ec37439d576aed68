/** What a segment table says of its steps. */
import { t } from '../../base/messages';
import { downDistance, limitCheck, physicalSum, whyRefused } from '../../decode/segment-words';
import type { Address } from '../../machine/memory';
import { segmentWriter, type SegmentTable, type SegmentWalk } from '../../translation/segments';
import { decision, listing, type Decision } from '../core/decision';

const TRANSLATE = listing('translateSegment', [
  'address translate(virtual, access) {',
  ['split', '  segment = its top bits; offset = the others;'],
  ['no-segment', '  if (segment >= rows) raise a segment fault;'],
  ['entry', '  base = table[segment].base; limit = table[segment].limit;'],
  ['down', '  distance = grows down ? offset - offsets : offset;'],
  ['limit', '  if (grows down ? -distance > limit : distance >= limit)'],
  ['past-limit', '    raise a segment fault;'],
  ['read-only', '  if (access == WRITE && the segment is read-only) raise a segment fault;'],
  ['done', '  return base + distance;'],
  '}',
]);

/** `virtual` is the address, where the segment was not given apart from the offset. */
export function segmentSteps(table: SegmentTable, walk: SegmentWalk, virtual: Address | undefined): Decision[] {
  const { segment, offset, entry, distance, physical, fault } = walk;
  const write = segmentWriter(table);
  const steps: Decision[] = [];
  let variables: Decision['variables'] = { segment: String(segment), offset: write(offset) };
  const tell = (kind: keyof typeof TRANSLATE.lines, say: () => string, more: Decision['variables'] = {}): void => {
    variables = { ...variables, ...more };
    steps.push(decision(TRANSLATE, kind, say, variables, { kind: 'segment', index: segment }));
  };
  const { bits } = table;
  if (virtual !== undefined && bits?.segment) {
    const say = () =>
      t(
        '{0} is segment {1} and offset {2}, because the offset has {3} {3|bit|bits}',
        write(virtual),
        segment,
        write(offset),
        bits.offset,
      );
    tell('split', say, { virtual: write(virtual) });
  }
  if (entry) {
    const [base, limit] = [write(entry.base), write(entry.limit)];
    tell('entry', () => t('segment {0} has the base {1} and the limit {2}', segment, base, limit), { base, limit });
    variables = { ...variables, distance: write(distance) };
    if (entry.down)
      tell('down', () => t('it grows down, so the distance from its base is {0}', downDistance(table, walk)));
    if (fault !== 'past-limit')
      tell('limit', () => t('{0}: the byte lies inside the segment', limitCheck(table, walk)));
  }
  if (fault) tell(fault, () => t('a segment fault: {0}', whyRefused(table, walk)));
  else
    tell('done', () => t('the physical address is {0}', physicalSum(table, walk)), { physical: write(physical ?? 0) });
  return steps;
}
