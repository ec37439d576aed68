import { textWidth } from '../../base/text-width';
import { t } from '../../base/messages';
import type { FrameTable } from '../../model/comparison';
import { formatTable } from '../../base/table';

const USUAL_WIDTH = 100;
const GAP = 2;

/** The textbook's table, in as many bands as it takes to fit in `width`. */
export function frameTableLines({ frames, columns }: FrameTable, width = USUAL_WIDTH): string[] {
  const labels = [
    t('page'),
    ...Array.from({ length: frames }, (_, frame) => t('frame {0}', frame)),
    t('fault'),
    t('victim'),
  ];
  const cells = columns.map(({ page, resident, fault, victim }) => [
    page,
    ...resident.map((held) => held ?? '.'),
    fault ? 'F' : '',
    victim ?? '',
  ]);
  const cellWidth = Math.max(...columns.map(({ page }) => String(page).length));
  const inBand = Math.max(
    1,
    Math.floor((width - Math.max(...labels.map((label) => textWidth(label)))) / (cellWidth + GAP)),
  );
  const lines: string[] = [];
  for (let first = 0; first < cells.length; first += inBand) {
    const band = cells.slice(first, first + inBand);
    if (first > 0) lines.push('');
    lines.push(
      ...formatTable(
        labels.map((label, row) => [label, ...band.map((column) => String(column[row]).padStart(cellWidth))]),
      ),
    );
  }
  return lines;
}
