import type { PolicyName } from '../../base/policies';
import type { FrameTable } from '../../model/comparison';
import { CallContext } from '../../kernel/core/context';
import { futureOf } from '../../kernel/replacement/opt';
import { NONE } from '../../kernel/replacement/constants';
import { Simulation } from '../../kernel/replacement/simulation';
import type { PageTrace } from '../scripts/page-trace';

/** The most references, and frames, for which the textbook's table is still readable. */
export const MOST_COLUMNS = 60;
const MOST_ROWS = 16;

export interface ShortString {
  readonly pages: readonly number[];
  readonly writes: readonly boolean[];
  readonly useOnLoad?: boolean;
  readonly pageName?: (page: number) => string;
}

/** Whether its pages are an exercise's, and not a real program's. */
export function suitsTable({ pageSize, format }: PageTrace): boolean {
  return pageSize === undefined || format.form === 'addresses' || format.radix === 10;
}

/** A trace's pages, unless there are too many for a table. */
export function shortString(trace: PageTrace, useOnLoad?: boolean): ShortString | undefined {
  const first = suitsTable(trace) ? trace.first(MOST_COLUMNS + 1) : undefined;
  return first && first.pages.length <= MOST_COLUMNS ? { ...first, useOnLoad, pageName: trace.pageName } : undefined;
}

/** One table, or none where there are too many frames. */
export function frameTables(
  { pages, writes, useOnLoad, pageName }: ShortString,
  policy: PolicyName,
  frames: number,
): FrameTable[] {
  if (frames > MOST_ROWS || pages.length === 0) return [];
  const simulation = new Simulation(new CallContext(), { frames, policy, useOnLoad, future: futureOf(pages) });
  const named = (page: number) => pageName?.(page) ?? page;
  const columns = pages.map((page, position) => {
    const fault = simulation.reference(page, writes[position] ?? false);
    const resident = Array.from({ length: frames }, (_, frame) => {
      const held = simulation.pageIn(frame);
      return held === undefined ? null : named(held);
    });
    const victim = fault && simulation.victim !== NONE ? named(simulation.victim) : undefined;
    return { page: named(page), resident, fault, victim };
  });
  return [{ policy, frames, columns }];
}
