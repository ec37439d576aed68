/**
 * Small changes to what one instruction reads, writes or decides.
 * If a change removes the failures, its line is suspect.
 */
import type { Address } from '../../../machine/memory';
import type { TraceableMachine } from '../../../student-code/tracing';
import { type Access, isInRoom, type Pass } from './recording';

/** What a change may use, at the moment of a load or a store. */
export interface Surroundings {
  readonly address: Address;
  /** What is read or written. */
  readonly value: number;
  /** For a store, what it overwrites. */
  readonly old: number;
  /** The address that was read last before it. */
  readonly lastRead: Address;
  readonly wordAt: (address: Address) => number | undefined;
}

type NewValue = (surroundings: Surroundings) => number | undefined;

/** `at` is the instruction. A change applies every time that the instruction runs, or only in the call `onlyIn`. */
export type Change = { readonly at: Address; readonly onlyIn?: number } & (
  | { readonly kind: 'load' | 'store'; readonly newValue: NewValue }
  | { readonly kind: 'branch'; readonly newWay: (way: boolean) => boolean }
);

/** Errors by one, by a word, and by the usual sizes of a header. */
const SHIFTS = [1, 4, 8, 12, 16]
  .flatMap((amount) => [amount, -amount])
  .map(
    (by): NewValue =>
      ({ value }) =>
        value + by,
  );
const WAYS = [(way: boolean) => !way, () => true, () => false];
const OF_A_LOAD: NewValue[] = [() => 0, ({ value }) => -value, ...SHIFTS];
/** The store is left out, made 0 or negated, or `=`, `+=` and `-=` are exchanged. */
const OF_A_STORE: NewValue[] = [
  ({ old }) => old,
  () => 0,
  ({ value }) => Number(value === 0),
  ({ old, value }) => old + value,
  ({ old, value }) => old - value,
  ({ old, value }) => value - old,
  ({ old, value }) => 2 * old - value,
  ...SHIFTS,
];
const FIELDS = [0, 4, 8];
/** The variables of one function lie within this many bytes. */
const FRAME_BYTES = 128;

/** The changes that could correct a mistake on this pass's line, for each instruction that is not in `tried` yet. */
export function* changesOf(machine: TraceableMachine, pass: Pass, tried: Set<Address>): Generator<Change> {
  const isNew = (at: Address) => !tried.has(at) && Boolean(tried.add(at));
  for (const at of pass.branches.filter(isNew)) for (const newWay of WAYS) yield { kind: 'branch', at, newWay };
  for (const store of pass.stores.filter(({ at }) => isNew(at))) {
    for (const newValue of [...OF_A_STORE, ...inPlaceOfZero(pass, store)])
      yield { kind: 'store', at: store.at, newValue };
  }
  for (const { at, address } of pass.loads.filter((load) => isNew(load.at))) {
    const distances = isInRoom(machine, address) ? [4, -4, 8, -8] : distancesToVariables(pass, address);
    const others = distances
      .filter((by) => by !== 0)
      .map(
        (by): NewValue =>
          (near) =>
            near.wordAt(near.address + by),
      );
    for (const newValue of [...OF_A_LOAD, ...others]) yield { kind: 'load', at, newValue };
  }
}

/**
 * A constant 0 has no load to change.
 * So replace it by each variable, and by the first fields that the variable points at.
 */
function inPlaceOfZero(pass: Pass, { value, at }: Access): NewValue[] {
  const lastRead = pass.loads.findLast((load) => load.at < at)?.address;
  if (value !== 0 || lastRead === undefined) return [];
  return distancesToVariables(pass, lastRead).flatMap((by): NewValue[] => [
    (near) => near.wordAt(near.lastRead + by),
    ...FIELDS.map(
      (field): NewValue =>
        (near) =>
          near.wordAt((near.wordAt(near.lastRead + by) ?? 0) + field),
    ),
  ]);
}

function distancesToVariables({ variables }: Pass, from: Address): number[] {
  return [...variables].map((other) => other - from).filter((by) => Math.abs(by) < FRAME_BYTES);
}
