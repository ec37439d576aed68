import { byteSize, hex, kilobytes } from '../../base/format';
import { t } from '../../base/messages';
import type { AllocatorState, Block } from '../../model/allocator-state';
import type { ListChanges } from '../../model/changes';
import { contains, type Span } from '../canvas/picture';
import type { Scene } from '../scene';
import { isBoot, SegmentIndex } from './segments';

/** Something that a picture points out. */
export interface Mark extends Span {
  readonly kind: 'damage' | 'focus' | 'rover' | 'changed';
  readonly label: string;
}

/** An allocator, with all that its drawing needs to know of the scene. */
export interface Subject {
  readonly allocator: AllocatorState;
  readonly index: SegmentIndex;
  /** The most important first. */
  readonly marks: readonly Mark[];
  readonly children: readonly AllocatorState[];
  /** A real kernel has blocks that we have no record of: whatever is not free is in use. */
  readonly blocksUnknown: boolean;
  readonly address: (address: number) => string;
  readonly size: (bytes: number) => string;
}

/** After a long run nearly everything has changed, and marking it all would say nothing. */
const MOST_CHANGES = 32;

export function subjectOf(scene: Scene, allocator: AllocatorState): Subject {
  const index = SegmentIndex.of(allocator);
  const { kind, inRam } = allocator;
  // Coremap exercises are set in decimal, and buddy ones in powers of two.
  const decimal = kind === 'coremap' && isInKilobytes(allocator) ? kilobytes : String;
  const size = kind === 'buddy' ? exactSize : scene.hex && kind !== 'coremap' ? hex : decimal;
  return {
    allocator,
    index,
    marks: [...standingMarks(scene, allocator, index), ...changeMarks(scene, allocator)],
    children: scene.snapshot.allocators.filter(({ parent }) => parent === allocator.id),
    blocksUnknown: scene.snapshot.kernel === 'real' && !allocator.damage,
    address: kind === 'coremap' && !inRam ? decimal : hex,
    size,
  };
}

export function nameOf({ site, kind }: AllocatorState): string {
  return site.name ?? kind;
}

/** The blocks that the last step allocated and freed. */
export function blockMarks({ touched, removed }: ListChanges<Block>): Mark[] {
  if (touched.size + removed.length > MOST_CHANGES) return [];
  const mark = ({ start, end }: Block, label: string): Mark => ({ kind: 'changed', start, end, label });
  const added = [...touched.values()].map(({ after }) => after).filter((block) => !isBoot(block));
  return [
    ...added.map((block) => mark(block, t('new block'))),
    ...removed.map((block) => mark(block, block.site.name ? t('{0} was here', block.site.name) : t('now free'))),
  ];
}

function standingMarks({ snapshot }: Scene, allocator: AllocatorState, index: SegmentIndex): Mark[] {
  const { damage, rover, id } = allocator;
  const { focus } = snapshot;
  const marks: Mark[] = [];
  if (damage) {
    marks.push({ kind: 'damage', start: damage.address, end: damage.address + damage.length, label: t('damaged') });
  }
  if (focus?.kind === 'node' && focus.allocator === id && contains(index.whole, focus.address)) {
    const { start, end } = index.at(focus.address);
    marks.push({ kind: 'focus', start, end, label: t('visiting') });
  }
  if (rover !== undefined) marks.push({ kind: 'rover', start: rover, end: rover + 1, label: t('rover') });
  return marks;
}

/** Blocks show best what happened. Inside a call, before any block has changed, the holes are marked instead. */
function changeMarks({ changes }: Scene, { id, damage, moves }: AllocatorState): Mark[] {
  const changed = changes.allocators.get(id);
  if (!changed) return [];
  if (moves) {
    const latest = moves.filter(({ to }) => changed.blocks.touched.has(to));
    if (latest.length > MOST_CHANGES) return [];
    return latest.map(({ to, size }) => ({ kind: 'changed', start: to, end: to + size, label: t('moved') }));
  }
  const marks = blockMarks(changed.blocks);
  if (marks.length > 0 || damage || !changed.before || changed.holes.touched.size > MOST_CHANGES) return marks;
  return [...changed.holes.touched.values()].map(({ after: { start, size } }) => ({
    kind: 'changed',
    start,
    end: start + size,
    label: t('changed'),
  }));
}

/** An exercise such as "640 KB, and job 1 asks for 130 KB". */
function isInKilobytes({ inRam, holes, blocks }: AllocatorState): boolean {
  const whole = ({ start, size }: { start: number; size: number }) => start % 1024 === 0 && size % 1024 === 0;
  return !inRam && holes.every(whole) && blocks.every(whole);
}

function exactSize(bytes: number): string {
  if (bytes % 1024 !== 0) return `${bytes} B`;
  return bytes % 2 ** 20 === 0 && bytes < 2 ** 30 ? byteSize(bytes) : `${bytes / 1024} KiB`;
}
