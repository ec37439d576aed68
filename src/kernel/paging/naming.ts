/** How messages name runs of pages. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Block, Site } from '../../model/allocator-state';
import { PAGE_SIZE, type Address } from '../../machine/memory';
import { nameSite } from '../core/misuse/naming';

export function namePages(count: number): string {
  return t('{0} {0|page|pages}', count);
}

/** `0xc0100000 (100 pages, allocated at line 5)`. */
export function nameRun({ start, end, site }: Block): string {
  return t('{0} ({1}, allocated at {2})', hex(start), namePages((end - start) / PAGE_SIZE), nameSite(site));
}

/** Which page of a run this is, from 1. */
export function ordinal(page: Address, start: Address): number {
  return (page - start) / PAGE_SIZE + 1;
}

/** The site of a release that the lab did not ask for, marked so that later messages can say so. */
export function evictionAt(site: Site): Site {
  return Object.freeze({ ...site, evicted: true });
}

export function isEviction(site: Site): boolean {
  return 'evicted' in site;
}
