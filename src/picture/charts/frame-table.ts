import { t } from '../../base/messages';
import type { FrameTable } from '../../model/comparison';
import { pageWriter } from '../../model/timeline';
import { Canvas } from '../canvas/canvas';
import { cross, centre, legend } from '../canvas/parts';
import type { Picture } from '../canvas/picture';
import { textWidth } from '../canvas/text';
import { drawTable } from './table';

/** The textbook's table: a column for each reference. */
export function drawFrameTable({ policy, frames, columns }: FrameTable, width: number): Picture {
  const faults = columns.filter(({ fault }) => fault).length;
  const title = t(
    '{0} with {1} {1|frame|frames}: {2} {2|fault|faults} in {3} {3|reference|references}',
    policy,
    frames,
    faults,
    columns.length,
  );
  const canvas = new Canvas(`table:${policy}:${frames}`, title, width);
  const writeNumber = pageWriter(columns.flatMap(({ page }) => (typeof page === 'number' ? page : [])));
  const write = (page: number | string) => (typeof page === 'number' ? writeNumber(page) : page);
  const slots = Array.from({ length: frames }, (_, index) => t('frame {0}', index));
  const heads = [t('page'), ...slots, t('fault'), t('victim')];
  const widest = Math.max(...columns.map(({ page }) => textWidth(write(page), 'strong')));
  drawTable(canvas, heads, columns, widest, ({ page, resident, fault, victim }, cell, index) => {
    canvas.centred([write(page)], cell(0), { font: 'strong' });
    slots.forEach((_, slot) => {
      const held = resident[slot] ?? null;
      canvas.rect(cell(slot + 1), held !== page ? 'card' : fault ? 'wound' : 'record');
      if (held !== null) canvas.centred([write(held)], cell(slot + 1), { font: held === page ? 'strong' : 'code' });
    });
    if (fault) canvas.rect(cell(resident.indexOf(page) + 1), 'line-damage');
    if (fault) cross(canvas, centre(cell(frames + 1)), 'damage');
    if (victim !== undefined) canvas.centred([write(victim)], cell(frames + 2), { font: 'code', tone: 'dim' });
    const outcome = () => {
      if (!fault) return t('hit');
      return victim === undefined ? t('fault') : t('fault; page {0} is evicted', write(victim));
    };
    const details = () => [t('Reference {0}: page {1}', index + 1, write(page)), outcome()];
    const box = { ...cell(0), height: cell(heads.length).y - cell(0).y };
    canvas.spot({ box, kind: fault ? 'fault' : 'hit', details });
  });
  legend(canvas, [
    { swatch: 'wound', label: t('loaded by a fault') },
    { swatch: 'record', label: t('hit') },
  ]);
  return canvas.finish();
}
