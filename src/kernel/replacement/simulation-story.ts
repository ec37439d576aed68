/** What a simulation says of each reference. */
import { t } from '../../base/messages';
import { decision, listing, type Decision } from '../core/decision';
import type { FrameTable } from './frame-table';

const REFERENCE = listing('reference', [
  'void reference(page, write) {',
  '  if (page is in a frame) {',
  ['hit', '    frame.used = 1; frame.dirty |= write;'],
  '    return;',
  '  }',
  ['fault', '  faults++;'],
  '  if (no frame is empty) {',
  '    frame = policy();',
  ['write-back', '    if (frame.dirty) write its page back;'],
  ['evict', '    empty the frame;'],
  '  }',
  ['load', '  load page into the empty frame;'],
  '}',
]);

const TLB = listing('lookUp', [
  'void lookUp(page) {',
  '  set = TLB[page % sets];',
  ['tlb-hit', '  if (page is in the set) tlbHits++;'],
  ['tlb-miss', '  else tlbMisses++;'],
  '  reference(page);',
  ['tlb-fill', '  keep the page in the set;  // a full set drops another page'],
  '}',
]);

type Label = keyof typeof REFERENCE.lines;

interface Counts {
  readonly references: number;
  readonly faults: number;
}

function step(kind: Label, say: () => string, page: string, counts: Counts, frame?: number): Decision {
  const variables = { page, references: String(counts.references), faults: String(counts.faults) };
  if (frame === undefined) return decision(REFERENCE, kind, say, variables);
  return decision(REFERENCE, kind, say, { ...variables, frame: String(frame) }, { kind: 'frame', index: frame });
}

export function hit(table: FrameTable, page: number, frame: number, counts: Counts): Decision {
  const name = table.nameOf(page);
  return step('hit', () => t('page {0} is in frame {1}: a hit', name, frame), name, counts, frame);
}

export function lookedUp(table: FrameTable, page: number, set: number, isHit: boolean): Decision {
  const name = table.nameOf(page);
  const say = (): string => (isHit ? t('TLB hit for page {0}', name) : t('TLB miss for page {0}', name));
  return decision(TLB, isHit ? 'tlb-hit' : 'tlb-miss', say, { page: name, set: String(set) });
}

export const sayCached = (page: string, dropped: string | undefined) => (): string =>
  dropped === undefined
    ? t('the TLB keeps page {0}', page)
    : t('the TLB keeps page {0}, and drops page {1} to make room', page, dropped);

export function cached(table: FrameTable, page: number, set: number, dropped: number | undefined): Decision {
  const name = table.nameOf(page);
  const say = sayCached(name, dropped === undefined ? undefined : table.nameOf(dropped));
  return decision(TLB, 'tlb-fill', say, { page: name, set: String(set) });
}

export const sayFault = (table: FrameTable, page: number) => (): string =>
  t('page {0} is in no frame: a page fault', table.nameOf(page));

export function fault(table: FrameTable, page: number, counts: Counts): Decision {
  return step('fault', sayFault(table, page), table.nameOf(page), counts);
}

export const sayEvicted = (table: FrameTable, page: number, frame: number, dirty: boolean) => (): string =>
  dirty
    ? t('page {0} leaves frame {1}; it is dirty, so it is written back', table.nameOf(page), frame)
    : t('page {0} leaves frame {1}; it is clean, so nothing is written', table.nameOf(page), frame);

export function evicted(table: FrameTable, page: number, frame: number, dirty: boolean, counts: Counts): Decision {
  return step(dirty ? 'write-back' : 'evict', sayEvicted(table, page, frame, dirty), table.nameOf(page), counts, frame);
}

export function loaded(table: FrameTable, page: number, frame: number, counts: Counts): Decision {
  const name = table.nameOf(page);
  return step('load', () => t('page {0} is loaded into frame {1}', name, frame), name, counts, frame);
}
