import type { FrameTable } from '../../model/comparison';
import type { PolicyName } from '../../model/paging-state';
import { CallContext } from '../../kernel/core/context';
import { futureOf } from '../../kernel/replacement/opt';
import { NONE } from '../../kernel/replacement/constants';
import { Simulation } from '../../kernel/replacement/simulation';
import { Batch } from '../../language/traces/page-reader';
import type { PageTrace } from '../scripts/page-trace';

/** The most references, and frames, for which the textbook's table is still readable. */
export const MOST_COLUMNS = 60;
const MOST_ROWS = 16;

export interface ShortString {
  readonly pages: readonly number[];
  readonly writes: readonly boolean[];
  readonly useOnLoad?: boolean;
}

/** A reference string's pages, unless there are too many for a table. */
export function shortString(trace: PageTrace): ShortString | undefined {
  if (trace.pageSize !== undefined) return undefined;
  const reader = trace.reader();
  const batch = new Batch(1);
  const pages: number[] = [];
  while (pages.length <= MOST_COLUMNS && reader.read(batch) > 0) pages.push(...batch.pages);
  return pages.length <= MOST_COLUMNS ? { pages, writes: [] } : undefined;
}

/** One table, or none where there are too many frames. */
export function frameTables(
  { pages, writes, useOnLoad }: ShortString,
  policy: PolicyName,
  frames: number,
): FrameTable[] {
  if (frames > MOST_ROWS || pages.length === 0) return [];
  const simulation = new Simulation(new CallContext(), { frames, policy, useOnLoad, future: futureOf(pages) });
  const columns = pages.map((page, position) => {
    const fault = simulation.reference(page, writes[position] ?? false);
    const held = simulation.resident();
    const resident = Array.from({ length: frames }, (_, frame) => held[frame] ?? null);
    return { page, resident, fault, victim: fault && simulation.victim !== NONE ? simulation.victim : undefined };
  });
  return [{ policy, frames, columns }];
}
