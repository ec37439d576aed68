/** How messages name places, blocks and allocators. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Block, Site } from '../../../model/allocator-state';

/** How a number is written: hex, but decimal for the coremap, as in SJTU's course. */
export type Show = (value: number) => string;

/** `line 5`, to follow "at". */
export function nameSite(site: Site): string {
  if (site.source === undefined) return t('line {0}', site.line);
  if (site.source === 'boot') return t('start-up');
  if (site.source === 'console') return t('the prompt');
  if (site.source === 'shell') return t('line {0} of the shell commands', site.line);
  return t('line {0} of {1}', site.line, site.source);
}

export function nameBytes(count: number): string {
  return t('{0} {0|byte|bytes}', count);
}

/** `0x105afc (16 bytes, allocated at line 5)`. */
export function nameBlock(block: Block, show: Show = hex): string {
  return t('{0} ({1}, allocated at {2})', show(block.address), nameBytes(block.size), nameSite(block.site));
}

export function nameAllocator({ site, start }: { readonly site: Site; readonly start: number }): string {
  if (site.source === 'boot' && site.name === 'heap') return t('the heap');
  return site.name ?? t('the allocator at {0}', hex(start));
}
