/**
 * Finds the first call that breaks a partition's records. The layout has to be learnt from code that is faulty, so
 * every plausible layout is tried on a few sequences. The layout under which the fewest functions seem wrong is chosen.
 */
import { hasFailed } from '../../core/attempt';
import { describeBadWord, type Flaw } from '../../core/blame/flaw';
import { studyCases } from '../cases';
import { callText } from '../notation';
import type { PartitionTester } from '../partition-tester';
import type { FailedAttempt } from '../sequence';
import { dynamicReadings } from './dynamic-reading';
import { fixedReadings } from './fixed-reading';
import { lostHead } from './lost-head';
import { mended, type Moment, momentsOf } from './moments';
import type { Defect, Reading } from './reading';

/** A defect, and the moment at which it first shows. */
interface Onset {
  readonly moment: Moment;
  readonly defect: Defect;
}

export class FlawFinder {
  private constructor(
    private readonly tester: PartitionTester,
    /** Absent for a design that we cannot read, such as a bitmap or a chain of all the blocks. */
    private readonly reading: Reading | undefined,
    /** Its chain has been in address order whenever we looked. */
    private readonly keepsOrder: boolean,
  ) {}

  static async study(tester: PartitionTester): Promise<FlawFinder> {
    const studies: Moment[][] = [];
    for (const sequence of studyCases(tester.allocator)) studies.push(await momentsOf(tester, sequence));
    const readings = (tester.allocator === 'dPartition' ? dynamicReadings : fixedReadings)(studies[0] ?? []);
    const [best] = readings
      .map((reading) => ({ reading, cost: costOf(reading, studies) }))
      .sort((a, b) => a.cost - b.cost);
    const head = best ? undefined : await lostHead(tester, studies[0] ?? []);
    if (head) return new FlawFinder(tester, { oddness: 0, defects: () => [head] }, false);
    if (!best || studies.some((moments) => refutes(moments, best.reading)))
      return new FlawFinder(tester, undefined, false);
    const onsets = studies.flatMap((moments) => onsetsIn(moments, best.reading));
    return new FlawFinder(
      tester,
      best.reading,
      onsets.every(({ defect }) => defect.key !== 'disorder'),
    );
  }

  async firstFlaw(failed: FailedAttempt): Promise<Flaw | undefined> {
    if (!this.reading) return undefined;
    const moments = await momentsOf(this.tester, failed.sequence);
    const onsets = onsetsIn(moments, this.reading);
    for (const onset of onsets.filter(({ defect }) => isDamage(defect))) {
      if (await this.matters(onset, failed)) return flawOf(onset);
    }
    const isIntact = moments.length > 0 && !onsets.some(({ defect }) => isDamage(defect));
    const untidy = this.untidiness(this.reading, moments, onsets, failed);
    if (untidy) return flawOf(untidy);
    return isIntact ? { call: failed.calls.length - 1, words: [] } : undefined;
  }

  /**
   * A design may merge lazily, or keep no order.
   * So such defects explain only a refused request, and only if they are still there after the last call.
   */
  private untidiness(
    reading: Reading,
    moments: readonly Moment[],
    onsets: readonly Onset[],
    { violation }: FailedAttempt,
  ): Onset | undefined {
    const last = moments.at(-1);
    if (!last || !['capacity-lost', 'hole-not-reused'].includes(violation.kind)) return undefined;
    const lasting = reading.defects(last, moments.at(-2)).map(({ key }) => key);
    const untidy = onsets.filter(({ defect }) => defect.kind === 'order');
    if (!untidy.some(({ defect }) => defect.key !== 'disorder' && lasting.includes(defect.key))) return undefined;
    return untidy.find(({ defect: { key } }) => (key === 'disorder' ? this.keepsOrder : lasting.includes(key)));
  }

  /**
   * What Init does is in every attempt, and a crash may have a cause of its own.
   * So there a defect is blamed only if correcting it changes the failure.
   */
  private async matters({ moment, defect }: Onset, failed: FailedAttempt): Promise<boolean> {
    const [word, ...others] = defect.words();
    const isInDoubt =
      moment.call.role === 'Init' || ('failure' in failed.violation && defect.kind === 'size' && others.length === 0);
    if (!isInDoubt || moment.index === failed.calls.length - 1 || !word || defect.right === undefined) return true;
    const { violation, calls } = await mended(this.tester, moment, word.address, defect.right);
    return violation?.kind !== failed.violation.kind || calls.length !== failed.calls.length;
  }
}

function isDamage({ kind }: Defect): boolean {
  return kind !== 'waste' && kind !== 'order';
}

function onsetsIn(moments: readonly Moment[], reading: Reading): Onset[] {
  let known: string[] = [];
  return moments.flatMap((moment, index) => {
    const defects = reading.defects(moment, moments[index - 1]);
    const added = defects.filter(({ key }) => !known.includes(key));
    known = defects.map(({ key }) => key);
    return added.map((defect) => ({ moment, defect }));
  });
}

/** Each function adds the share of its calls that do damage. */
function costOf(reading: Reading, studies: readonly Moment[][]): number {
  const onsets = studies.flatMap((moments) => onsetsIn(moments, reading));
  const damaging = new Set(onsets.flatMap(({ moment, defect }) => (isDamage(defect) ? [moment] : [])));
  return ['Init', 'Alloc', 'Free'].reduce((cost, role) => {
    const moments = studies.flat().filter(({ call }) => call.role === role);
    return cost + moments.filter((moment) => damaging.has(moment)).length / Math.max(1, moments.length);
  }, reading.oddness);
}

/** If many records seem broken but the attempt passes, then our reading of the layout is wrong. */
function refutes(moments: readonly Moment[], reading: Reading): boolean {
  const attempt = moments[0]?.attempt;
  if (!attempt) return false;
  // The second request fits in the first block, so it goes wrong at once if that is still in a chain of free blocks.
  const [, first, second] = moments;
  const isStillChained = (moment: Moment) => reading.defects(moment, undefined).some(({ kind }) => kind === 'in-use');
  if (first && second?.call.result && second.index < attempt.calls.length - 1 && isStillChained(first)) return true;
  if (hasFailed(attempt)) return false;
  const hasFrees = attempt.calls.some(({ role }) => role === 'Free');
  const isTelling = ({ moment, defect }: Onset) =>
    moment.call.role !== 'Init' && (hasFrees ? isDamage(defect) : defect.kind === 'link');
  return (
    new Set(
      onsetsIn(moments, reading)
        .filter(isTelling)
        .map(({ moment }) => moment),
    ).size >= 3
  );
}

function flawOf({ moment: { attempt, call: shownBy }, defect }: Onset): Flaw {
  const { since } = defect;
  const call = attempt.calls.find(({ role, block }) => since && (role === since || block === since)) ?? shownBy;
  const words = defect.words();
  const text = callText(attempt, call);
  const message = words[0] ? describeBadWord(text, words[0]) : (defect.message?.(text) ?? '');
  return { call: attempt.calls.indexOf(call), words, message };
}
