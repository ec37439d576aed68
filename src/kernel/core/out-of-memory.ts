/** Says why a request did not fit: too little in total, or fragmentation. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Hole } from '../../model/allocator-state';
import { freeSpace } from '../../model/statistics';
import { PAGE_SIZE } from '../../machine/memory';

/** `needed` is `wanted` with its header and rounding. It is named only where `wanted` alone would have fitted. */
export function noRoomForBytes(
  holes: readonly Hole[],
  wanted: number,
  needed = wanted,
  show: (bytes: number) => string = hex,
): string {
  const { free, largest } = freeSpace(holes);
  const fragmented = free >= needed;
  const request =
    wanted > (fragmented ? largest : free)
      ? t('{0} {0|byte|bytes} wanted', show(wanted))
      : t('{0} {0|byte|bytes} wanted, which {0|needs|need} a block of {1}', show(wanted), show(needed));
  return explain(request, fragmented, show(free), holes.length, show(largest));
}

/** The holes' sizes are in bytes. */
export function noRoomForPages(holes: readonly Hole[], pages: number): string {
  const { free, largest } = freeSpace(holes);
  const request = t('{0} {0|page|pages} wanted', pages);
  return explain(request, free >= pages * PAGE_SIZE, free / PAGE_SIZE, holes.length, largest / PAGE_SIZE);
}

/** An index table can run out of entries before it runs out of bytes. */
export function noEntryLeft(holes: readonly Hole[], wanted: number, entries: number): string {
  const { free } = freeSpace(holes);
  return t(
    '{0} {0|byte|bytes} wanted; {1} {1|is|are} free, but all {2} {2|entry|entries} of the table are in use',
    hex(wanted),
    hex(free),
    entries,
  );
}

/** With equal blocks, a request never fails because of fragmentation. */
export function noBlockLeft(live: number, total: number): string {
  return live === total
    ? t('all {0} {0|block is|blocks are} in use (too little in total)', total)
    : t(
        "no block is left, though only {0} of {1} {0|is|are} in use: the others were lost when a write damaged the allocator's records",
        live,
        total,
      );
}

function explain(
  request: string,
  fragmented: boolean,
  free: string | number,
  holes: number,
  largest: string | number,
): string {
  return fragmented
    ? t(
        '{0}; {1} {1|is|are} free, but the largest of {2} {2|hole|holes} is {3} (fragmentation)',
        request,
        free,
        holes,
        largest,
      )
    : t('{0}; only {1} {1|is|are} free (too little in total)', request, free);
}
