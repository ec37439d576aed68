import type { Focus } from '../../model/snapshot';

/** The outline of an algorithm that Step Into shows. It has a line for each decision that the algorithm can make. */
export interface Listing<Label extends string = string> {
  /** The frame's name, such as `dPartitionAlloc`. Unique among listings. */
  readonly name: string;
  readonly text: string;
  /** The line number of each label, counted from 1. */
  readonly lines: Readonly<Record<Label, number>>;
}

/** One step of an algorithm. It is reported after the writes that it describes, so the views show its effect. */
export interface Decision {
  readonly listing: Listing;
  /** A label of the listing: `too-small`, `split`, `merge-after`... */
  readonly kind: string;
  /** One sentence for the student. It is called later, so it must use saved values and never read the machine. */
  readonly say: () => string;
  /** The frame's variables. */
  readonly variables: Readonly<Record<string, number | string | boolean>>;
  readonly focus?: Focus;
}

/**
 * Call it as `context.observer?.(story.split(...))`, which builds nothing when nobody listens.
 * The debugger stops inside a call by throwing from here, so kernel code must let exceptions pass.
 * No `catch` may hide one, and no `finally` may change state.
 */
export type Observer = (decision: Decision) => void;

type Row<Label extends string> = string | readonly [label: Label, text: string];

/** Makes a listing from its rows; a row that a decision can stop on is `[label, text]`. */
export function listing<const Label extends string>(name: string, rows: readonly Row<Label>[]): Listing<Label> {
  const labelled = rows.flatMap((row, index) => (typeof row === 'string' ? [] : [[row[0], index + 1] as const]));
  const text = rows.map((row) => (typeof row === 'string' ? row : row[1])).join('\n');
  return Object.freeze({ name, text, lines: Object.fromEntries(labelled) as Record<Label, number> });
}

/** A decision on the line of `listing` that `kind` labels. */
export function decision<Label extends string>(
  listing: Listing<Label>,
  kind: NoInfer<Label>,
  say: () => string,
  variables: Decision['variables'],
  focus?: Focus,
): Decision {
  return { listing, kind, say, variables, focus };
}
