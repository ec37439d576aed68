import { t } from '../../../base/messages';
import type { Block } from '../../../model/allocator-state';
import type { Allocator } from '../allocator';
import { nameAllocator, nameBlock, nameBytes } from './naming';

export interface Leak {
  readonly allocator: Allocator;
  readonly block: Block;
}

const MOST_LINES = 1000;

/** The live blocks that the lab allocated, allocator by allocator. */
export function findLeaks(allocators: readonly Allocator[]): Leak[] {
  return allocators.flatMap((allocator) =>
    allocator.blocks
      .live()
      .filter(({ site }) => site.source !== 'boot')
      .map((block) => ({ allocator, block })),
  );
}

export function reportLeaks(leaks: readonly Leak[]): string[] {
  if (leaks.length === 0) return [t('no leaks: every block was freed')];
  const lines = leaks.slice(0, MOST_LINES).map(({ allocator, block }) => {
    const variable = block.site.name === undefined ? '' : `${block.site.name} = `;
    return t('leak in {0}: {1}', nameAllocator(allocator), variable + nameBlock(block));
  });
  if (leaks.length > MOST_LINES) lines.push(t('and {0} more', leaks.length - MOST_LINES));
  const bytes = nameBytes(leaks.reduce((sum, { block }) => sum + block.size, 0));
  return [...lines, t('never freed: {0}; blocks: {1}', bytes, leaks.length)];
}
