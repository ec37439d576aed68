import type { Comparison } from '../../model/comparison';
import type { Picture } from '../canvas/picture';
import { drawFaultTable } from './fault-table';
import { drawFaults } from './faults';
import { drawFits } from './fits';
import { drawFrameTable } from './frame-table';

/** The charts of `memory-lab compare`. */
export function drawComparison(comparison: Comparison, width: number): Picture[] {
  if (comparison.kind === 'fits') return drawFits(comparison.results, width);
  const { results, anomalies, tables } = comparison;
  return [
    drawFaults(results, anomalies, 'faults', width),
    drawFaultTable(results, anomalies, width),
    ...(results.some(({ writes }) => writes > 0) ? [drawFaults(results, [], 'writes', width)] : []),
    ...tables.map((table) => drawFrameTable(table, width)),
  ];
}
