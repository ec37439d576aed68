/** One lane of a timeline, as the things to draw. */
import { t } from '../../base/messages';
import type { LaneSample, Timeline, UsedRange } from '../../model/timeline';

/** A sample of the lane. It stands for the time from its call until the next sample's. */
export interface Column {
  readonly call: number;
  readonly until: number;
  readonly label: string;
  readonly lane: LaneSample;
}

/** A range that stays the same from column to column. */
export interface Life {
  readonly range: UsedRange;
  readonly call: number;
  until: number;
}

export interface LaneHistory {
  readonly last: LaneSample;
  readonly columns: readonly Column[];
  readonly lives: readonly Life[];
}

/** A share between 0 and 1 that is plotted under a lane. */
export interface Measure {
  readonly label: string;
  readonly of: (lane: LaneSample, before?: LaneSample) => number;
}

/** The axis runs a little past the last call, so that its state has some width too. */
export function timeSpan({ calls, samples }: Timeline): number {
  return calls + Math.max(1, Math.round(calls / Math.max(1, samples.length)));
}

/** The lanes that ever held something. One that held a single block is left out if others have more to show. */
export function laneHistories(timeline: Timeline): LaneHistory[] {
  const lanes = new Map<string, Column[]>();
  timeline.samples.forEach(({ call, label, lanes: sampled }, at) => {
    const until = timeline.samples[at + 1]?.call ?? timeSpan(timeline);
    for (const lane of sampled) {
      const column = { call, until, label, lane };
      if (!lanes.get(lane.id)?.push(column)) lanes.set(lane.id, [column]);
    }
  });
  const histories = [...lanes.values()].flatMap((columns) => {
    const last = columns.at(-1)?.lane;
    return last ? [{ last, columns, lives: livesOf(columns) }] : [];
  });
  const least = histories.some(({ lives }) => lives.length > 1) ? 2 : 1;
  return histories.filter(({ lives }) => lives.length >= least);
}

export function measuresOf({ paging }: LaneSample): Measure[] {
  if (paging) {
    return [
      { label: t('of all references so far'), of: (lane) => faultRate(lane) },
      { label: t('since the previous sample'), of: faultRate },
    ];
  }
  return [
    { label: t('free outside the largest hole'), of: ({ free, largest }) => (free > 0 ? 1 - largest / free : 0) },
    { label: t('gaps below the highest block'), of: gaps },
  ];
}

function livesOf(columns: readonly Column[]): Life[] {
  const lives: Life[] = [];
  let open = new Map<number, Life>();
  for (const { call, until, lane } of columns) {
    const next = new Map<number, Life>();
    for (const range of lane.used) {
      let life = open.get(range[0]);
      if (life?.until === call && life.range.every((part, at) => part === range[at])) life.until = until;
      else lives.push((life = { range, call, until }));
      next.set(range[0], life);
    }
    open = next;
  }
  return lives;
}

/** In a heap of 128 MiB the last hole is far larger than the others, so this measure leaves it out. */
function gaps({ used, free, start, size }: LaneSample): number {
  const top = used.at(-1)?.[1];
  if (top === undefined) return 0;
  const holes = Math.max(0, free - (start + size - top));
  return holes / (holes + used.reduce((sum, [, , occupied]) => sum + occupied, 0));
}

function faultRate({ paging }: LaneSample, before?: LaneSample): number {
  const references = (paging?.references ?? 0) - (before?.paging?.references ?? 0);
  const faults = (paging?.faults ?? 0) - (before?.paging?.faults ?? 0);
  return references > 0 ? Math.max(0, Math.min(1, faults / references)) : 0;
}
