import { t } from '../../base/messages';
import type { Snapshot } from '../../model/snapshot';

const MOST_LISTED = 150_000;

/** A loop that leaks makes a million blocks in a second. The editor gets the first of them, and is told so. */
export function bounded(snapshot: Snapshot): Snapshot {
  const long = snapshot.allocators.filter(({ blocks, holes }) => Math.max(blocks.length, holes.length) > MOST_LISTED);
  if (long.length === 0) return snapshot;
  const allocators = snapshot.allocators.map((each) => {
    return { ...each, blocks: each.blocks.slice(0, MOST_LISTED), holes: each.holes.slice(0, MOST_LISTED) };
  });
  const notes = long.map(({ site, kind }) =>
    t('Only the first {0} {0|block|blocks} and holes of {1} {0|is|are} shown.', MOST_LISTED, site.name ?? kind),
  );
  return { ...snapshot, allocators, notes: [...(snapshot.notes ?? []), ...notes] };
}
