import { t } from '../../base/messages';
import type { Anomaly, PolicyResult } from '../../model/comparison';
import { Canvas, grow } from '../canvas/canvas';
import { legend, type Key } from '../canvas/parts';
import type { Picture } from '../canvas/picture';
import { textWidth } from '../canvas/text';
import { drawTable } from './table';

/** The figures behind the chart of faults, whose lines often lie on one another. */
export function drawFaultTable(
  results: readonly PolicyResult[],
  anomalies: readonly Anomaly[],
  width: number,
): Picture {
  const canvas = new Canvas('fault-table', t('Page faults by policy and frames'), width);
  const policies = [...new Set(results.map(({ policy }) => policy))];
  const counts = [...new Set(results.map(({ frames }) => frames))].sort((a, b) => a - b);
  const widest = results.reduce((most, { faults, frames }) => Math.max(most, faults, frames), 0);
  drawTable(canvas, [t('frames'), ...policies], counts, textWidth(String(widest), 'strong'), (frames, cell) => {
    const column = results.filter((result) => result.frames === frames);
    const fewest = Math.min(...column.map(({ faults }) => faults));
    const differ = column.some(({ faults }) => faults !== fewest);
    canvas.centred([String(frames)], cell(0), { font: 'strong' });
    for (const { policy, faults, writes } of column) {
      const box = cell(policies.indexOf(policy) + 1);
      const wins = differ && faults === fewest;
      canvas.rect(box, wins ? 'record' : 'card');
      canvas.centred([String(faults)], box, { font: wins ? 'strong' : 'code' });
      if (anomalies.some(({ more }) => more.policy === policy && more.frames === frames)) {
        canvas.rect(grow(box, -1), 'mark-damage');
      }
      const details = () => [t('Frames: {0} · {1}', frames, policy), t('faults {0}, write-backs {1}', faults, writes)];
      canvas.spot({ box, kind: 'result', details });
    }
  });
  const anomaly: Key[] = anomalies.length > 0 ? [{ swatch: 'mark-damage', label: t("Belady's anomaly") }] : [];
  legend(canvas, [{ swatch: 'record', label: t('fewest faults, in bold') }, ...anomaly]);
  return canvas.finish();
}
