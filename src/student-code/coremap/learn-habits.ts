/** Makes a few calls into a coremap, to learn what its types leave open. */
import { t } from '../../base/messages';
import type { CodeCall, HostedMachine } from '../hosted-machine';
import { Unclear } from './adapter';
import { BoundCoremap, type Habits, prepareSetUp, waitsForInput } from './bound-coremap';
import { type FreeMark, readField } from './free-table';
import { holeAround, merged, without } from './holes';
import { readSignatures, type Signatures } from './signatures';

export interface CoremapBinding {
  readonly signatures: Signatures;
  readonly habits: Habits;
  /** False if it crashes or hangs while it sets up. */
  readonly setsUp: boolean;
  /** The size of its region, if the code decides it. */
  readonly size: number | undefined;
}

/** What an adapter is given, unless a lab says otherwise. */
export const ADAPTER_REGION = 4096;

const USUAL: Habits = { takes: 'address', gives: 'address', hasTable: true, usesRegion: true };
const [FIRST, SECOND] = [7, 11];
const PATIENCE = { patienceMs: 200, roughly: true };

/** It leaves the machine restored. */
export function bindCoremap(machine: HostedMachine): CoremapBinding | Unclear {
  const ways = orUnclear(() => readSignatures(machine.file));
  if (ways instanceof Unclear) return ways;
  let firstDoubt: Unclear | undefined;
  for (const signatures of ways) {
    const binding = orUnclear(() => bindBy(machine, Object.freeze(signatures)));
    machine.restore();
    if (!(binding instanceof Unclear)) return binding;
    firstDoubt ??= binding;
  }
  return firstDoubt ?? new Unclear(t('there is no main that sets up the free table'));
}

function orUnclear<Result>(find: () => Result): Result | Unclear {
  try {
    return find();
  } catch (error) {
    if (error instanceof Unclear) return error;
    throw error;
  }
}

function bindBy(machine: HostedMachine, signatures: Signatures): CoremapBinding {
  const plain = Probe.start(machine, signatures, USUAL);
  const habits = Object.freeze(plain ? learnHabits(plain) : USUAL);
  const ownSize = habits.hasTable ? plain?.coremap.region.size : undefined;
  const followsRegion = signatures.setUp === 'adapter' && ownSize === ADAPTER_REGION;
  return Object.freeze({ signatures, habits, setsUp: plain !== undefined, size: followsRegion ? undefined : ownSize });
}

/** If a call fails, the default habits are kept, and whoever makes that call again reports the failure. */
function learnHabits(plain: Probe): Habits {
  const { machine, signatures } = plain.coremap;
  const probe = (habits: Habits) => Probe.start(machine, signatures, habits);
  const mark = plain.freeMark();
  const marked = probe({ ...USUAL, mark });
  const [first, second] = [marked?.allocate(FIRST), marked?.allocate(SECOND)];
  const isAdapted = signatures.setUp === 'adapter';
  const { roots, region } = plain.coremap;
  const isCoremap = roots[0]?.shape.size.name === 'm_size' || (first?.cut !== undefined && second?.cut !== undefined);
  if (isAdapted && !isCoremap) {
    const blind = probe({ ...USUAL, hasTable: false });
    const result = blind?.allocate(FIRST)?.result ?? 0;
    const usesRegion = !blind || result === 0 || holeAround([blind.coremap.region], result, 1) !== undefined;
    return { ...USUAL, hasTable: false, usesRegion };
  }
  const { result: type } = signatures.allocate.function;
  const isAddress = type.kind === 'pointer' && !(isAdapted && second?.result === 0);
  const isOffset = second?.cut !== undefined && region.start !== 0 && second.result === second.cut - region.start;
  const gives = isOffset ? 'offset' : isAddress || (second && second.result === second.cut) ? 'address' : 'nothing';

  const habits = { ...USUAL, mark, gives } as const;
  const takes = (['address', 'offset'] as const).find((each) => probe({ ...habits, takes: each })?.takesBack());
  const { function: free, uses } = signatures.free;
  const isNumber = free.parameters[uses.indexOf('address')]?.type.kind === 'integer';
  if (takes === undefined && isNumber && region.start !== 0 && gives === 'nothing' && first?.cut !== undefined)
    throw new Unclear(t('it is not clear whether {0} takes an address or an offset', free.name));
  return { ...habits, takes: takes ?? (isNumber && gives === 'offset' ? 'offset' : 'address') };
}

class Probe {
  private constructor(readonly coremap: BoundCoremap) {}

  /** Undefined if setting up fails. */
  static start(machine: HostedMachine, signatures: Signatures, habits: Habits): Probe | undefined {
    machine.restore();
    const setUp = prepareSetUp(machine, signatures, ADAPTER_REGION);
    const outcome = machine.call(setUp.address, setUp.args);
    // A main that gives up, for example because it has no input file, is not at fault.
    const hasEnded =
      outcome.kind === 'returned' ||
      waitsForInput(outcome) ||
      (outcome.kind === 'abort' && outcome.cause.includes('exit('));
    return hasEnded ? new Probe(new BoundCoremap(machine, signatures, habits, setUp, outcome)) : undefined;
  }

  /** `cut` is where exactly that many bytes have left the table. */
  allocate(size: number): { result: number; cut: number | undefined } | undefined {
    const before = this.holes();
    const result = this.call(this.coremap.allocateCall(size));
    const [cut, another] = without(before, this.holes());
    return result === undefined ? undefined : { result, cut: cut?.size === size && !another ? cut.start : undefined };
  }

  /** Whether a freed block comes back into the table. We do not use the first block, whose offset would be 0. */
  takesBack(): boolean {
    const [, cut] = [FIRST, SECOND, FIRST].map((size) => this.allocate(size)?.cut);
    if (cut === undefined || this.call(this.coremap.freeCall(SECOND, cut)) === undefined) return false;
    return holeAround(this.holes(), cut, 1) !== undefined;
  }

  /** For a table that lists used blocks too. */
  freeMark(): FreeMark | undefined {
    const { machine, roots } = this.coremap;
    const [whole] = this.coremap.table()?.entries ?? [];
    const marks =
      whole && roots[0]?.shape.others.map((field) => ({ field, value: readField(machine.ram, whole.record, field) }));
    this.allocate(FIRST);
    const entries = this.coremap.table()?.entries ?? [];
    const [used, rest] = [entries.find(({ size }) => size === FIRST), entries.find(({ size }) => size !== FIRST)];
    if (!used || !rest) return undefined;
    const has = (record: number, { field, value }: FreeMark) => readField(machine.ram, record, field) === value;
    const telling = marks?.filter((mark) => has(rest.record, mark) && !has(used.record, mark));
    return telling?.find(({ field }) => /stat|flag|use|free|busy|alloc/i.test(field.name)) ?? telling?.[0];
  }

  private holes() {
    return merged(this.coremap.table()?.entries ?? []);
  }

  private call({ address, args }: CodeCall): number | undefined {
    const outcome = this.coremap.machine.call(address, args, PATIENCE);
    return outcome.kind === 'returned' ? outcome.value : undefined;
  }
}
