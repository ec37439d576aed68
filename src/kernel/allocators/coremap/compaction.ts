/**
 * Compaction slides every block down to the one before it, so that all free space becomes one hole.
 *
 *   before   | A |  free  | B | free | C |  free  |
 *   after    | A | B | C |          free          |
 */
import type { Move } from '../../../model/allocator-state';
import type { Memory } from '../../../machine/memory';
import type { Allocator } from '../../core/allocator';
import type { CallContext } from '../../core/context';
import type { FreeTable } from './free-table';
import * as story from './story';

/** Adds each move to `moves` as it is made. `memory` holds the blocks' bytes, if they have any. */
export function slideBlocksDown(
  map: Allocator,
  table: FreeTable,
  context: CallContext,
  moves: Move[],
  memory: Memory | undefined,
): void {
  // The lowest hole moves up through the region, and merges with each hole that it meets.
  const higher = table.from(table.head).sort((one, other) => other.address - one.address);
  const gap = higher.pop();
  const takeInHoles = (): void => {
    for (let hole = higher.at(-1); gap && hole?.address === gap.end; hole = higher.at(-1)) {
      gap.size += hole.size;
      table.remove(hole, gap);
      higher.pop();
    }
  };
  takeInHoles();
  for (const block of map.blocks.live()) {
    const { start: from, end } = block;
    const size = end - from;
    if (!gap || from < gap.address) {
      context.observer?.(story.stays(map, block));
      continue;
    }
    const to = gap.address;
    memory?.copy(to, from, size);
    map.blocks.forget(from, end);
    map.blocks.add({ ...block, address: to, start: to, end: to + size });
    gap.address += size;
    takeInHoles();
    moves.push(Object.freeze({ from, to, size }));
    context.observer?.(story.moved(map, block, to));
  }
  context.observer?.(story.compacted(map, moves, gap?.address, gap?.size ?? 0));
}
