/** Damage that only the shadow records reveal: the bytes are possible, but not true. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Block, Damage } from '../../../model/allocator-state';
import { ENTRY } from '../../../decode/index-table';
import { damagedWord, WORD, type Decoded } from '../../../decode/records';
import type { Address, ReadonlyMemory } from '../../../machine/memory';
import { nameBlock } from '../../core/misuse/naming';

/** Cuts the holes short at the first that shares bytes with a live block. Both lists are by address. */
export function holeOverBlock(decoded: Decoded, live: readonly Block[]): Decoded | undefined {
  const { holes, holeLayout } = decoded;
  let next = 0;
  for (let index = 0, hole = holes[0]; hole; hole = holes[++index]) {
    let block = live[next];
    while (block && block.end <= hole.start) block = live[++next];
    if (!block) break;
    if (block.start >= hole.start + hole.size) continue;
    const message = t(
      'the hole at {0} of {1} {1|byte|bytes} covers the live block {2}',
      hex(hole.start),
      hex(hole.size),
      nameBlock(block),
    );
    const damage = damagedWord(hole.start + (holeLayout?.fields[0]?.offset ?? 0), message);
    return { ...decoded, holes: holes.slice(0, index), damage };
  }
  return undefined;
}

/** The first block whose first word is not the one that the allocator put there. */
export function changedHeader(
  memory: ReadonlyMemory,
  blocks: readonly Block[],
  expected: (block: Block) => number,
): Damage | undefined {
  const block = blocks.find((each) => memory.read32(each.start) !== expected(each) && memory.covers(each.start, WORD));
  if (!block) return undefined;
  const found = memory.read32(block.start);
  return damagedWord(
    block.start,
    t('the header of {0} holds {1}, but should hold {2}', nameBlock(block), hex(found), hex(expected(block))),
  );
}

/** Cuts an index table short at the first entry that disagrees with the live blocks. */
export function changedEntry(start: Address, table: Decoded, live: readonly Block[]): Decoded | undefined {
  const { entries = [] } = table;
  const count = table.damage ? entries.length : Math.max(entries.length, live.length);
  for (let index = 0; index < count; index++) {
    const block = live[index];
    const [offset = 0, size = 0] = entries[index]?.values ?? [];
    if (block?.start === start + offset && block.end === block.start + size) continue;
    const address = start + WORD + index * ENTRY.bytes;
    const message = block
      ? t(
          'the entry at {0} has offset {1} and size {2}, but should describe {3}',
          hex(address),
          hex(offset),
          hex(size),
          nameBlock(block),
        )
      : t('the entry at {0} has offset {1} and size {2}, but should be empty', hex(address), hex(offset), hex(size));
    const holes = table.holes.filter((hole) => hole.start < (live[index - 1]?.start ?? 0));
    return { ...table, entries: entries.slice(0, index), holes, damage: damagedWord(address, message) };
  }
  return undefined;
}
