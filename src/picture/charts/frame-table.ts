import { t } from '../../base/messages';
import type { FrameTable } from '../../inspect/comparison';
import { pageWriter } from '../../inspect/timeline';
import { Canvas } from '../canvas/canvas';
import { cross, centre, legend } from '../canvas/parts';
import type { Picture } from '../canvas/picture';
import { textWidth } from '../canvas/text';

const ROW = 21;

/** The textbook's table: a column for each reference, continued below where the width runs out. */
export function drawFrameTable({ policy, frames, columns }: FrameTable, width: number): Picture {
  const faults = columns.filter(({ fault }) => fault).length;
  const title = t('{0} with {1} frames: {2} faults in {3} references', policy, frames, faults, columns.length);
  const canvas = new Canvas(`table:${policy}:${frames}`, title, width);
  const write = pageWriter(columns.map(({ page }) => page));
  const slots = Array.from({ length: frames }, (_, index) => t('frame {0}', index));
  const heads = [t('page'), ...slots, t('fault'), t('victim')];
  const left = canvas.left + Math.max(...heads.map((head) => textWidth(head, 'small'))) + 8;
  const least = Math.max(22, ...columns.map(({ page }) => textWidth(write(page), 'code') + 10));
  const bands = Math.ceil(columns.length / Math.max(1, Math.floor((canvas.right - left) / least)));
  const perBand = Math.ceil(columns.length / bands);
  const pitch = Math.min(least + 12, (canvas.right - left) / perBand);
  for (let first = 0; first < columns.length; first += perBand) {
    const top = canvas.y + 4;
    heads.forEach((head, row) => {
      canvas.text(head, [left - 8, top + (row + 0.5) * ROW], { font: 'small', tone: 'dim', anchor: 'end' });
    });
    columns.slice(first, first + perBand).forEach(({ page, resident, fault, victim }, at) => {
      const cell = (row: number) => ({ x: left + at * pitch + 1, y: top + row * ROW, width: pitch - 2, height: ROW });
      if (!canvas.centred([write(page)], cell(0), { font: 'strong' }))
        canvas.centred([write(page)], cell(0), { font: 'code' });
      slots.forEach((_, slot) => {
        const held = resident[slot] ?? null;
        canvas.rect(cell(slot + 1), held !== page ? 'card' : fault ? 'wound' : 'record');
        if (held !== null) canvas.centred([write(held)], cell(slot + 1), { font: 'code' });
      });
      if (fault) canvas.rect(cell(resident.indexOf(page) + 1), 'line-damage');
      if (fault) cross(canvas, centre(cell(frames + 1)), 'damage');
      if (victim !== undefined) canvas.centred([write(victim)], cell(frames + 2), { font: 'code', tone: 'dim' });
      const outcome = () => {
        if (!fault) return t('hit');
        return victim === undefined ? t('fault') : t('fault; page {0} is evicted', write(victim));
      };
      const details = () => [t('Reference {0}: page {1}', first + at + 1, write(page)), outcome()];
      canvas.spot({ box: { ...cell(0), height: heads.length * ROW }, kind: fault ? 'fault' : 'hit', details });
    });
    canvas.y = top + heads.length * ROW + 4;
  }
  legend(canvas, [
    { swatch: 'wound', label: t('loaded by a fault') },
    { swatch: 'record', label: t('hit') },
  ]);
  return canvas.finish();
}
