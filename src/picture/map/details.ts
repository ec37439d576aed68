/** What hovering over a segment says. */
import { byteSize, hex, percent } from '../../base/format';
import { t } from '../../base/messages';
import type { Block, Damage, RecordLayout } from '../../model/allocator-state';
import { contains } from '../canvas/picture';
import { allocatedWhere, rangeText } from '../scene';
import { isLinkField, type Segment } from './segments';
import { nameOf, type Subject } from './subject';

export function segmentDetails(subject: Subject, segment: Segment): string[] {
  const { allocator, index, marks } = subject;
  const { start, end } = segment;
  const extent = `${rangeText(start, end, subject.address)} (${byteSize(end - start)})`;
  const pointedOut = marks.filter((mark) => mark.start < end && start < mark.end).map((mark) => mark.label);
  const lines = (title: string, ...more: string[]) => [title, extent, ...more, ...new Set(pointedOut.slice(0, 3))];
  switch (segment.kind) {
    case 'block':
      return lines(blockTitle(segment.block), ...blockDetails(subject, segment.block));
    case 'hole':
      return lines(
        t('Hole {0} of {1}', segment.link + 1, allocator.holes.length),
        ...fields(subject, allocator.holeLayout, segment.hole.values),
      );
    case 'handle':
      return lines(
        t('Handle of {0}', nameOf(allocator)),
        ...fields(subject, allocator.handle?.layout, allocator.handle?.values),
      );
    case 'table':
      return lines(t('Index table'), t('Entries in use: {0}', allocator.entries?.length ?? 0));
    case 'boot':
      return lines(t('Blocks allocated at boot: {0}', segment.count), t('Zoom in to see each one.'));
    case 'crowd': {
      const { blocks, bytes } = index.occupancy(segment);
      return lines(
        t('Blocks: {0}, filling {1}', blocks, percent(bytes / (end - start))),
        t('Zoom in to see each one.'),
      );
    }
    case 'unlisted':
      if (subject.blocksUnknown) return lines(t('In use: not on the free chain'));
      return lines(allocator.damage ? t('The damaged chain no longer reaches these bytes') : t('In no block or hole'));
  }
}

export function blockTitle({ site }: Block): string {
  return site.name ? t('Block {0}', site.name) : t('Block');
}

export function damageDetails({ message, write }: Damage): string[] {
  return write
    ? [message, t('Broken by the write to {0} at line {1}', hex(write.address), write.site.line)]
    : [message];
}

export function fieldValue(subject: Subject, name: string, value: number): string {
  return isLinkField(name) ? subject.address(value) : subject.size(value);
}

function blockDetails(subject: Subject, block: Block): string[] {
  const { address, size, start, end, site } = block;
  const children = subject.children.filter((child) => contains(block, child.start));
  return [
    t('Address {0}, size asked for {1}', subject.address(address), subject.size(size)),
    t('Header {0} B, payload {1} B, padding {2} B', address - start, size, end - address - size),
    allocatedWhere(site),
    ...children.slice(0, 3).map((child) => t('Holds {0}', nameOf(child))),
  ];
}

function fields(subject: Subject, layout?: RecordLayout, values?: readonly number[]): string[] {
  if (!layout || !values) return [];
  const pairs = layout.fields.map(({ name }, at) => `${name}=${fieldValue(subject, name, values[at] ?? 0)}`);
  return [`${layout.name}(${pairs.join(', ')})`];
}
