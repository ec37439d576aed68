/** Below a textbook's walk: the set of the TLB in which its page is looked for. */
import { t } from '../../base/messages';
import { tlbSetCount } from '../../decode/pager-names';
import type { PagerState } from '../../model/paging-state';
import { offsetBits, pageOf } from '../../translation/scheme';
import { grow, type Canvas } from '../canvas/canvas';
import { chips, highlight, moreNote } from '../canvas/parts';
import type { Box } from '../canvas/picture';
import { drawFields } from './fields';
import { addressWriter, type Walked } from './walk-stages';

const MOST_WAYS = 16;

/** `outcome` is known only for the address of the last access. Returns the box of the whole part. */
export function drawTlbSet(
  canvas: Canvas,
  walked: Walked,
  pager: PagerState,
  outcome: 'hit' | 'miss' | undefined,
): Box {
  const { scene, scheme } = walked;
  const write = addressWriter(walked);
  const sets = tlbSetCount(pager);
  const page = pageOf(scheme, walked.address);
  const top = (canvas.y += 6);
  const headings = { hit: t('TLB hit: the tables are not read'), miss: t('TLB miss: the tables must be read') };
  canvas.paragraph(outcome ? headings[outcome] : 'TLB', { font: 'strong' });
  if (sets > 1) drawTagAndSet(canvas, walked, sets);
  canvas.remark(sets > 1 ? t('Set {0} now holds, as tag → frame:', page % sets) : t('It now holds, as page → frame:'));
  canvas.y += 3;

  const held = pager.tlb.filter((entry) => entry.page % sets === page % sets);
  const shown = held
    .slice(Math.max(0, held.findIndex((entry) => entry.page === page) + 1 - MOST_WAYS))
    .slice(0, MOST_WAYS);
  const empty = Math.min(MOST_WAYS - shown.length, (pager.tlbShape?.ways ?? 0) - held.length);
  const boxes = chips(canvas, [
    ...shown.map((entry) => ({
      text: `${write(Math.floor(entry.page / sets))} → ${write(entry.frame ?? 0)}`,
      paint: entry.page === page ? ('payload' as const) : ('card' as const),
    })),
    ...Array.from({ length: empty }, () => ({ text: t('empty'), paint: 'hole' as const })),
  ]);
  shown.forEach((entry, at) => {
    const box = boxes[at] as Box;
    const focus = entry.page === page && scene.snapshot.focus?.kind === 'tlb';
    highlight(canvas, grow(box, -0.5), { changed: scene.changes.tlb.touched.has(entry.page), focus });
    const node = { kind: 'tlb', address: entry.page * scheme.pageSize } as const;
    canvas.spot({ box, kind: 'tlb', node, details: () => [t('TLB entry for page {0}', write(entry.page))] });
  });
  moreNote(canvas, held.length - shown.length);
  canvas.y += 6;
  return { x: canvas.left, y: top, width: canvas.room, height: canvas.y - top };
}

function drawTagAndSet(canvas: Canvas, walked: Walked, sets: number): void {
  const { scheme } = walked;
  const page = pageOf(scheme, walked.address);
  const [tag, set] = [Math.floor(page / sets), page % sets];
  const setBits = Math.log2(sets);
  const tagBits = scheme.levels.reduce((sum, bits) => sum + bits) - setBits;
  const lowestBit = offsetBits(scheme);
  const inBits = Number.isInteger(setBits) && tagBits > 0 && lowestBit !== undefined;
  const fields = [
    { name: t('tag'), tone: 'focus', bits: inBits ? tagBits : undefined, value: tag, text: addressWriter(walked)(tag) },
    { name: t('set'), tone: 'changed', bits: inBits ? setBits : undefined, value: set, text: String(set) },
  ] as const;
  drawFields(canvas, fields, undefined, lowestBit);
}
