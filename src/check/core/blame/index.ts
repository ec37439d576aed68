/** From a failed attempt to the call and the lines that are likely to hold the bug. */
import { t } from '../../../base/messages';
import type { FaultyMoment, Suspect } from '../../../model/kernel-report';
import type { CodeFile, CodeSite } from '../../../student-code/code-file';
import { isTraceable } from '../../../student-code/tracing';
import type { Attempt, Failed } from '../attempt';
import { type Evidence, writerOf } from '../evidence';
import type { Tester } from '../tester';
import { type Clue, cluesOfFlaw, cluesOfViolation, followedBack } from './clues';
import type { FlawOf, Flaw } from './flaw';
import { type Pass, record } from './recording';
import { type Repair, RepairSearch } from './repairs';
import { type SourceLine, SourceLines } from './source-lines';
import { spectrumOf } from './spectrum';
import type { TracingTester } from './traced';
import { cluesOfUnset, firstUnsetRead } from './unset';

export interface Blame<A extends Attempt> {
  /** The faulty call, from 0. Absent where all that is known is the call in which the damage shows. */
  readonly call?: number;
  /** Sentences on the cause, for the finding's message. */
  readonly cause: readonly string[];
  /** A variable that is read before it is set, and matters. */
  readonly unsetLocal?: string;
  /** The end of a function that returned no value, although its result was used. Report this, and not its effects. */
  readonly missingReturn?: CodeSite;
  /** The likeliest line, and which pass of it in the faulty call. */
  readonly place?: Pick<CodeSite, 'function' | 'file' | 'line'> & { readonly hit?: number };
  /** Only on a machine that sees every instruction. */
  readonly suspects?: readonly Suspect[];
  /** Whether another failed attempt is shown to come from the same bug. */
  readonly explains: (other: Failed<A>) => Promise<boolean>;
}

const MOST_SUSPECTS = 3;
/** What each kind of evidence adds to a line's score. A clue adds its weight. */
const WEIGHTS = { completeRepair: 3.5, partRepair: 0.3, spectrum: 1.3, faultyCall: 1, plainLine: 0.4 };

/** `cases` are all that the search tried, passed or failed. */
export async function blame<A extends Attempt>(
  tester: Tester<A>,
  evidence: Evidence<A>,
  cases: readonly A[],
  flawOf: FlawOf<A> = () => Promise.resolve(undefined),
): Promise<Blame<A>> {
  const { attempt, site } = evidence;
  if (attempt.violation.kind === 'missing-return' && site) return endOfFunction(tester.machine.file, site);
  if (isTraceable(tester.machine)) return blameLines(tester as TracingTester<A>, attempt, cases, flawOf);
  const flaw = await flawOf(attempt);
  const explains = () => Promise.resolve(false);
  if (!flaw?.message) return { call: flaw?.call, cause: [], place: site, explains };
  const [word] = flaw.words;
  const isShownAtOnce = site && flaw.call === attempt.calls.length - 1;
  const place = isShownAtOnce
    ? site
    : word && (await writerOf(tester, attempt, { start: word.address, size: 4 }, flaw.call));
  return { call: flaw.call, cause: [flaw.message], place, explains };
}

function endOfFunction(code: CodeFile, site: CodeSite): Blame<Attempt> {
  const { file, line, function: name } = site;
  const why = t('The function ends here without a return statement.');
  const suspects = file === undefined || line === undefined ? [] : [{ file, line, function: name, why }];
  const last = new SourceLines(code).statementBefore(site);
  if (last)
    suspects.push({
      file: last.file,
      line: last.line,
      function: name,
      why: t('This is the last statement before the function ends.'),
    });
  return { missingReturn: site, cause: [], place: site, suspects, explains: () => Promise.resolve(true) };
}

/** `labCall` is the faulty call's number in the finding's lab, from 1. */
export function faultyMoment({ place }: Pick<Blame<Attempt>, 'place'>, labCall: number, message: string): FaultyMoment {
  const line = place?.file === undefined ? {} : { file: place.file, line: place.line, hit: place.hit ?? 1 };
  return { call: labCall, ...line, message };
}

async function blameLines<A extends Attempt>(
  tester: TracingTester<A>,
  failed: Failed<A>,
  cases: readonly A[],
  flawOf: FlawOf<A>,
): Promise<Blame<A>> {
  const { machine } = tester;
  const lines = new SourceLines(machine.file);
  const flaw = await flawOf(failed);
  const { scores, longestCall } = await spectrumOf(tester, lines, failed, cases, flawOf);
  const linesPerCall = 500 + 4 * longestCall;
  const passes = await record(tester, lines, failed.sequence, linesPerCall);
  const search = new RepairSearch(tester, failed, cases, linesPerCall);
  const unset = await firstUnsetRead(
    search,
    failed,
    passes.filter(({ call }) => call <= (flaw?.call ?? call)),
  );
  if (unset?.load.unset === 'result')
    return { ...endOfFunction(machine.file, machine.file.siteOf(unset.load.at)), call: unset.pass.call };
  const clues = followedBack(
    flaw?.message ? cluesOfFlaw(machine, passes, flaw) : cluesOfViolation(passes, failed.violation),
  );
  const isStrayWriteToo =
    flaw?.message && flaw.call === failed.calls.length - 1 && failed.violation.address !== undefined;
  if (isStrayWriteToo) clues.push(...cluesOfViolation(passes, failed.violation));
  if (unset) clues.push(...cluesOfUnset(machine, lines, passes, unset));

  const candidates = candidatesOf(passes, clues, flaw);
  for (const each of candidates) each.score += WEIGHTS.spectrum * (scores.get(each.line) ?? 0);
  const ranks = new Map(candidates.sort(byScore).map(({ line }, rank) => [line as SourceLine | undefined, rank]));
  const variable = typeof unset?.load.unset === 'object' ? unset.load.unset.name : undefined;
  const likeliestFirst = passes.toSorted((a, b) => (ranks.get(a.line) ?? 0) - (ranks.get(b.line) ?? 0));
  const repairs = await search.find(variable === undefined ? likeliestFirst : []);
  for (const each of candidates) {
    const repair = (each.repair = repairs.get(each.line));
    if (repair)
      each.score += repair.isComplete
        ? WEIGHTS.completeRepair
        : WEIGHTS.partRepair * (repair.cured / repair.failing) ** 2;
  }

  const suspects = candidates.sort(byScore).slice(0, MOST_SUSPECTS);
  const [first] = suspects;
  const pass = first && (await faultyPass(first, passes, failed, search, flaw));
  const bestRepair = [...repairs.values()].sort(
    (a, b) => Number(b.isComplete) - Number(a.isComplete) || b.cured - a.cured,
  )[0];
  return {
    call: pass?.call ?? flaw?.call,
    cause: flaw?.message && flaw.call === (pass ?? flaw).call ? [flaw.message] : [],
    unsetLocal: variable,
    place: pass?.line && { ...pass.line, hit: pass.hit },
    suspects: suspects.map((each) => ({
      file: each.line.file,
      line: each.line.line,
      function: each.line.function,
      why: reason(each),
    })),
    explains: async (other) =>
      bestRepair !== undefined && bestRepair.isComplete && (await search.passes(other, bestRepair.change)),
  };
}

interface Candidate {
  readonly line: SourceLine;
  readonly clue: Clue | undefined;
  readonly pass: Pass;
  score: number;
  repair?: Repair;
}

function byScore(a: Candidate, b: Candidate): number {
  return b.score - a.score || a.pass.order - b.pass.order;
}

/** Every statement that ran, with its strongest clue. */
function candidatesOf(passes: readonly Pass[], clues: readonly Clue[], flaw: Flaw | undefined): Candidate[] {
  const best = new Map<SourceLine, Candidate>();
  const entries = [
    ...passes.map((pass) => ({ pass, clue: undefined })),
    ...clues.map((clue) => ({ pass: clue.pass, clue })),
  ];
  for (const { pass, clue } of entries) {
    const line = clue?.line ?? pass.line;
    const score =
      (clue?.weight ?? 0) * (line?.isPlain && clue?.isIndirect ? WEIGHTS.plainLine : 1) +
      (pass.call === flaw?.call ? WEIGHTS.faultyCall : 0);
    if (line?.isStatement && score > (best.get(line)?.score ?? -1)) best.set(line, { line, clue, pass, score });
  }
  return [...best.values()];
}

/** If the records do not show it, the faulty call is the first one in which the repair alone makes the attempt pass. */
async function faultyPass<A extends Attempt>(
  { line, pass, repair }: Candidate,
  passes: readonly Pass[],
  failed: A,
  search: RepairSearch<A>,
  flaw: Flaw | undefined,
): Promise<Pass> {
  if (!repair || pass.call === flaw?.call) return pass;
  for (const first of passes.filter((each) => each.line === line && each.hit === 1)) {
    if (await search.passes(failed, { ...repair.change, onlyIn: first.call }))
      return first.call === pass.call ? pass : first;
  }
  return pass;
}

/** It says that a change helps, but never which change: the fix is the student's homework. */
function reason({ clue, repair }: Candidate): string {
  if (clue && !clue.isIndirect && !(repair?.isComplete && clue.isGuess)) return clue.why;
  if (repair?.isComplete) {
    return repair.change.kind === 'branch'
      ? t('When this condition has the opposite result, every sequence of calls that was tried passes.')
      : t('When one value on this line is changed, every sequence of calls that was tried passes.');
  }
  if (repair && 2 * repair.cured > repair.failing) {
    return t(
      'When one value or condition on this line is changed, {0} of {1} failing sequences of calls pass.',
      repair.cured,
      repair.failing,
    );
  }
  return clue?.why ?? t('The calls that go wrong run this line.');
}
