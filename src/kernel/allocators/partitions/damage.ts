/** Damage that only the shadow records reveal: the bytes look valid, but do not match the live blocks. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Block, Damage } from '../../../model/allocator-state';
import { ENTRY } from '../../../decode/index-table';
import { damagedWord, WORD, type Decoded } from '../../../decode/records';
import type { Address, ReadonlyMemory } from '../../../machine/memory';
import type { BlockMap } from '../../core/block-map';
import { nameBlock } from '../../core/misuse/naming';

/** Keeps only the holes before the first one that overlaps a live block. */
export function holeOverBlock(decoded: Decoded, blocks: BlockMap): Decoded | undefined {
  const { holes, holeLayout } = decoded;
  for (const hole of holes) {
    const block = blocks.liveWithin(hole.start, hole.start + hole.size);
    if (!block) continue;
    const message = t(
      'the hole at {0} of {1} {1|byte|bytes} covers the live block {2}',
      hex(hole.start),
      hex(hole.size),
      nameBlock(block),
    );
    const damage = damagedWord(hole.start + (holeLayout?.fields[0]?.offset ?? 0), message);
    return { ...decoded, holes: holes.slice(0, holes.indexOf(hole)), damage };
  }
  return undefined;
}

/**
 * For each group of blocks, the address and the right value of each header. This array is quicker to scan than the
 * blocks.
 */
const headerWords = new WeakMap<readonly Block[], Uint32Array>();

/** The first block whose first word is not the one that the allocator put there. */
export function changedHeader(
  memory: ReadonlyMemory,
  groups: readonly (readonly Block[])[],
  expected: (block: Block) => number,
): Damage | undefined {
  const isChanged = (block: Block) =>
    memory.read32(block.start) !== expected(block) && memory.covers(block.start, WORD);
  const block = groups
    .filter((group) => !hasItsHeaders(memory, group, expected))
    .flat()
    .find(isChanged);
  if (!block) return undefined;
  const found = memory.read32(block.start);
  return damagedWord(
    block.start,
    t('the header of {0} holds {1}, but should hold {2}', nameBlock(block), hex(found), hex(expected(block))),
  );
}

function hasItsHeaders(memory: ReadonlyMemory, group: readonly Block[], expected: (block: Block) => number): boolean {
  let words = headerWords.get(group);
  if (!words) headerWords.set(group, (words = Uint32Array.from(group.flatMap((each) => [each.start, expected(each)]))));
  for (let at = 0; at < words.length; at += 2) if (memory.read32(words[at] ?? 0) !== words[at + 1]) return false;
  return true;
}

/** Keeps only the entries of an index table before the first one that disagrees with the live blocks. */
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
