/** The evidence against each line in the recording of a failed attempt. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';
import type { TraceableMachine } from '../../../student-code/tracing';
import type { BrokenRule } from '../attempt';
import type { BadWord, Flaw } from './flaw';
import { type Access, isInRoom, type Pass } from './recording';
import type { SourceLine } from './source-lines';

export interface Clue {
  /** The line, if it is not that of `pass`. */
  readonly line?: SourceLine;
  readonly pass: Pass;
  /** A weight of 1 is as strong as having written the bad word. */
  readonly weight: number;
  readonly why: string;
  /** It says only that the line lies on the way to the damage. */
  readonly isIndirect?: boolean;
  /** It supposes that a statement is missing. */
  readonly isGuess?: boolean;
}

/** What is left of a clue's weight, one step back from it. */
const BY_VALUE = 0.85;
const BY_DECISION = 0.74;
const FAINTEST = 0.25;
/** The fields of one record lie within this many bytes. */
const RECORD_BYTES = 20;
/** This many passes are enough to cover several rounds of an endless loop. */
const LOOP_PASSES = 40;

export function cluesOfFlaw(
  machine: TraceableMachine,
  passes: readonly Pass[],
  { call, words, message = '' }: Flaw,
): Clue[] {
  const faulty = passes.filter((pass) => pass.call === call);
  if (words.length === 0) return returnOf(faulty, message);
  return words.flatMap((word, rank) => {
    const weight = rank === 0 ? 1 : 0.87;
    const writer = faulty.findLast(({ stores }) => stores.some((store) => touches(store, word.address)));
    if (writer) return [{ pass: writer, weight, why: wrote(word) }];
    const why =
      word.objection === undefined
        ? t('The call never sets {0}, so a statement may be missing near this line.', word.name)
        : t(
            'The call does not change {0}, but {1}, so a statement may be missing near this line.',
            word.name,
            word.objection,
          );
    return omission(machine, faulty, word.address, weight, why);
  });
}

function wrote({ value, name, objection }: BadWord): string {
  return objection === undefined
    ? t('This line gives {0} a value that was never set.', name)
    : t('This line wrote {0} as {1}, but {2}.', hex(value), name, objection);
}

/** A missing statement usually belongs near the ones that write the other fields of its record, or other records. */
export function omission(
  machine: TraceableMachine,
  passes: readonly Pass[],
  address: Address,
  weight: number,
  why: string,
): Clue[] {
  const writers = passes.flatMap((pass) => {
    const distance = Math.min(
      ...pass.stores
        .filter((store) => isInRoom(machine, store.address))
        .map((store) => Math.abs(store.address - address)),
    );
    return distance === Infinity ? [] : [{ pass, distance }];
  });
  const [nearest] = writers.toSorted((a, b) => a.distance - b.distance);
  const last = lastStatement(passes);
  return [
    ...writers.map((each) => ({
      pass: each.pass,
      share: each === nearest && each.distance <= RECORD_BYTES ? 0.95 : 0.73,
    })),
    ...(last ? [{ pass: last, share: 0.78 }] : []),
  ].map(({ pass, share }) => ({ pass, weight: share * weight, why, isGuess: true }));
}

/** For the last call, where the damage shows. */
export function cluesOfViolation(passes: readonly Pass[], { kind, failure, address }: BrokenRule): Clue[] {
  const last = passes.filter(({ call }) => call === passes.at(-1)?.call);
  if (kind === 'hang') {
    const why = t('The loop that never ends runs this line.');
    return last.slice(-LOOP_PASSES).map((pass) => ({ pass, weight: pass.branches.length > 0 ? 0.9 : 0.8, why }));
  }
  const end = last.findLast(({ line }) => line?.line === failure?.site.line);
  if (failure && end) {
    const pointer = failure.kind === 'bad-access' ? originOf(end, failure.address) : [];
    return [{ pass: end, weight: 1, why: t('The call goes wrong on this line.') }, ...pointer];
  }
  const writer =
    address !== undefined && last.findLast(({ stores }) => stores.some((store) => touches(store, address, 1)));
  if (writer)
    return [{ pass: writer, weight: 1, why: t('This line writes to memory that the allocator must not change.') }];
  const endsThere = (store: Access) => address !== undefined && touches(store, address - 1, 1);
  const copier = kind === 'payload-lost' && last.findLast(({ stores }) => stores.some(endsThere));
  if (copier)
    return [{ pass: copier, weight: 1, why: t('This line stops copying just before the first byte that is lost.') }];
  return returnOf(last, t('This line gives the wrong result.'));
}

/** The lines through which a bad pointer has come unchanged, except for the offset of a field. */
function originOf(user: Pass, address: Address): Clue[] {
  const clues: Clue[] = [];
  const isPointer = ({ value }: Access) =>
    value !== undefined && address - value >= 0 && address - value <= RECORD_BYTES;
  for (let load = user.loads.findLast(isPointer); load?.writer; load = load.writer.loads.findLast(isPointer)) {
    const why = t(
      'The pointer {0}, which line {1} uses, comes from this line.',
      hex(load.value ?? 0),
      user.line?.line ?? 0,
    );
    if (clues.map(({ pass }) => pass).includes(load.writer)) break;
    clues.push({ pass: load.writer, weight: 0.95, why, isIndirect: true });
  }
  return clues;
}

/** The last statement of the outermost function that is more than a wrapper. */
function lastStatement(passes: readonly Pass[]): Pass | undefined {
  const statements = passes.filter(({ line }) => line?.isStatement && !line.isWrapper);
  const outermost = statements.reduce((least, { depth }) => Math.min(least, depth), Infinity);
  return statements.findLast(({ depth }) => depth === outermost);
}

function returnOf(passes: readonly Pass[], why: string): Clue[] {
  const pass = lastStatement(passes);
  return pass ? [{ pass, weight: 0.8, why }] : [];
}

/** The clues, and the lines that computed their values or decided that they run. */
export function followedBack(clues: readonly Clue[]): Clue[] {
  const best = new Map<Pass, Clue>();
  // `user` is the nearest statement on the way from the clue.
  const queue = clues.map((clue) => ({ clue, user: clue.pass.line }));
  for (const { clue, user } of queue) {
    const { pass, weight } = clue;
    if (weight < FAINTEST || weight <= (best.get(pass)?.weight ?? 0)) continue;
    best.set(pass, clue);
    const line = pass.line?.isStatement ? pass.line : user;
    const step = (from: Pass, share: number, why: string) =>
      queue.push({
        clue: { pass: from, weight: weight * (from.line?.isStatement ? share : 1), why, isIndirect: true },
        user: line,
      });
    // A guess that a statement is missing is no evidence against the values that the nearby lines compute.
    if (!clue.isGuess)
      for (const input of pass.inputs)
        step(input, BY_VALUE, t('Line {0} uses the value that this line computes.', line?.line ?? 0));
    if (pass.decision && pass.line?.isStatement)
      step(pass.decision, BY_DECISION, t('This condition decides whether line {0} runs.', pass.line.line));
  }
  return [...best.values()];
}

function touches({ address, length }: Access, start: Address, size = 4): boolean {
  return address < start + size && start < address + length;
}
