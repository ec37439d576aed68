/** From failed attempts to findings, for the labs that are checked only from source. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { Address } from '../../machine/memory';
import type { Suspect, Symptom } from '../../model/kernel-report';
import { type CodeSite, describeSite } from '../../student-code/code-file';
import { plainName } from '../../debug-info/plain-name';
import { type HostedMachine, isHosted } from '../../student-code/hosted-machine';
import { describeFailure, type Failure } from '../../student-code/outcome';
import { type Attempt, type BrokenRule, type Failed, violationOf } from './attempt';
import { type Blame, blame, faultyMoment } from './blame';
import type { FlawOf } from './blame/flaw';
import type { Evidence } from './evidence';
import { isUnwritten } from './function-text';
import type { CheckContext, CheckedCode } from './lab-check';

import { placeOf } from './places';
import type { SearchResult } from './search';
import type { Tester } from './tester';

/** `describe` gives sentences about the call, which it is given as it is written in C. */
export type Violation = BrokenRule & { readonly describe: (call: string) => string };

type Described = Attempt & { readonly violation?: Violation | undefined };

/** What a lab knows about its own attempts. */
export interface LabWording<A extends Described, Call = A['calls'][number]> {
  /** The function that a call of this role goes to. */
  functionOf(role: string): Address;
  callText(call: Call): string;
  statementText(call: Call): string;
  resultText(call: Call): string;
  /** The lab that reproduces it. */
  labLines(attempt: A, title: string, message: string): string[];
  /** How many calls that lab makes for this one, those that fill its block included. */
  labCalls(call: Call): number;
  readonly flawOf: FlawOf<A> | undefined;
  /**
   * A suspect line that the lab's own check can name better than `blame`, with the call in which it runs if that is
   * known.
   */
  plainSuspect?(failed: Failed<A>): Promise<(Suspect & { readonly call?: number }) | undefined>;
  /** The records are judged after each call, so failures in different functions are likely to be different bugs. */
  readonly showsAtOnce?: boolean;
}

interface Bug<A extends Attempt> {
  readonly symptoms: [Evidence<A>, ...Evidence<A>[]];
  readonly blame: Blame<A>;
}

const MOST_SUSPECTS = 3;

export async function openHosted(code: CheckedCode): Promise<HostedMachine> {
  const machine = code.isSource ? await code.open({}) : undefined;
  if (machine && isHosted(machine)) return machine;
  throw new InputError(t('this lab is checked from its source: run check on the C file, not on {0}', code.file.path));
}

export function crashed(failure: Failure): Violation {
  const site = { ...failure.site, function: failure.site.function && plainName(failure.site.function) };
  return { ...violationOf(failure), describe: (call) => describeFailure(call, { ...failure, site }) };
}

export function lacksReturn(site: CodeSite): Violation {
  const describe = (call: string) =>
    t(
      'In {0}, a function ends at {1} without a return statement, and its result is needed. A build with gcc may work, but only by luck.',
      call,
      describeSite(site),
    );
  return { kind: 'missing-return', site, describe };
}

/** Adds one finding for each bug, with the lab that reproduces it. */
export async function reportBugs<A extends Described>(
  tester: Tester<A>,
  { symptoms, attempts }: SearchResult<A>,
  { code, report }: CheckContext,
  wording: LabWording<A>,
): Promise<void> {
  const bugs: Bug<A>[] = [];
  for (const symptom of symptoms) {
    let known = await bugThatExplains(bugs, symptom.attempt, wording);
    if (!known) {
      const blamed = await blameOf(tester, symptom, attempts, wording);
      const [first] = blamed.suspects ?? [];
      known = bugs.find((bug) =>
        bug.blame.suspects?.some(({ file, line }) => file === first?.file && line === first.line),
      );
      if (!known) bugs.push({ symptoms: [symptom], blame: blamed });
    }
    const { kind } = symptom.attempt.violation;
    if (known?.symptoms.every(({ attempt }) => attempt.violation.kind !== kind)) known.symptoms.push(symptom);
  }
  for (const {
    symptoms: [first, ...others],
    blame: blamed,
  } of bugs) {
    const { attempt } = first;
    const shown = symptomOf(code, first, wording, blamed);
    const earlier: readonly A['calls'][number][] = attempt.calls.slice(0, blamed.call ?? -1);
    const stopAt = faultyMoment(
      blamed,
      earlier.reduce((sum, call) => sum + wording.labCalls(call), 1),
      shown.message,
    );
    const alsoSeenAs = others.map((other) => symptomOf(code, other, wording));
    const lab = wording.labLines(attempt, `${tester.allocator}: ${shown.kind}`, shown.message);
    report.addFinding(
      { allocator: tester.allocator, ...shown, suspects: blamed.suspects, stopAt, alsoSeenAs },
      [...lab, ''].join('\n'),
    );
  }
}

/** Damage may stay hidden for many calls, so a bug explains any failure after a call of its function. */
async function bugThatExplains<A extends Described>(
  bugs: readonly Bug<A>[],
  other: Failed<A>,
  { showsAtOnce }: LabWording<A>,
) {
  for (const bug of bugs) {
    const { role } = bug.symptoms[0].attempt.calls.at(bug.blame.call ?? -1) ?? {};
    const candidates =
      showsAtOnce && bug.blame.call === bug.symptoms[0].attempt.calls.length - 1 ? other.calls.slice(-1) : other.calls;
    if (candidates.some((call) => call.role === role) || (await bug.blame.explains(other))) return bug;
  }
  return undefined;
}

async function blameOf<A extends Described>(
  tester: Tester<A>,
  evidence: Evidence<A>,
  attempts: readonly A[],
  wording: LabWording<A>,
): Promise<Blame<A>> {
  const { attempt } = evidence;
  if (unwrittenFunction(tester.machine, attempt, wording))
    return { call: attempt.calls.length - 1, cause: [], explains: () => Promise.resolve(false) };
  const blamed = await blame(tester, evidence, attempts, wording.flawOf);
  const plain = await wording.plainSuspect?.(attempt);
  if (!plain) return blamed;
  const others = blamed.suspects?.filter(({ file, line }) => file !== plain.file || line !== plain.line) ?? [];
  const { call, ...suspect } = plain;
  const suspects = [suspect, ...others].slice(0, MOST_SUSPECTS);
  // Without its call, the debugger stops where the damage is done.
  const place = call === undefined ? evidence.site : suspect;
  return { ...blamed, call: call ?? attempt.calls.length - 1, cause: [], place, suspects };
}

/** The function of the last call, if it is still empty, as in the lab's starting code. */
function unwrittenFunction<A extends Described>(
  { file }: Pick<CheckedCode, 'file'>,
  { calls }: A,
  wording: LabWording<A>,
) {
  const symbol = file.functionAt(wording.functionOf(calls.at(-1)?.role ?? ''));
  return symbol && isUnwritten(file, symbol) ? symbol : undefined;
}

/** Without `blamed`, its place is where the damage shows. */
function symptomOf<A extends Described>(
  code: CheckedCode,
  evidence: Evidence<A>,
  wording: LabWording<A>,
  blamed?: Blame<A>,
): Symptom {
  const { attempt, site, needsDirtyStack } = evidence;
  const calls: readonly A['calls'][number][] = attempt.calls;
  const [faulty, last] = [calls.at(blamed?.call ?? -1), calls.at(-1)];
  const violation = blamed?.missingReturn ? lacksReturn(blamed.missingReturn) : attempt.violation;
  const subject = blamed?.missingReturn ? faulty : last;
  // If the records themselves were judged, the first sentences have described them already.
  const isSaid = wording.showsAtOnce && faulty === last && !attempt.violation.failure;
  const sentences = [
    subject ? violation.describe(wording.callText(subject)) : '',
    ...(isSaid ? [] : (blamed?.cause ?? [])),
  ];
  if (blamed?.unsetLocal !== undefined)
    sentences.push(t('The local variable {0} is read before it is set.', blamed.unsetLocal));
  else if (needsDirtyStack && violation.kind !== 'missing-return') {
    sentences.push(
      t('The calls pass when the stack holds only zeros, so look for a local variable that is used before it is set.'),
    );
  }
  const exact = blamed?.suspects?.[0] ?? site;
  const start = code.file.siteOf(wording.functionOf(faulty?.role ?? ''));
  const place = placeOf({ ...start, ...exact }, exact !== undefined);
  const unwritten = unwrittenFunction(code, attempt, wording);
  return {
    kind: unwritten ? 'not-written' : violation.kind,
    message: unwritten ? t('{0} is not written yet.', plainName(unwritten.name)) : sentences.join(' '),
    ...place,
    function: place.function && plainName(place.function),
    calls: calls.map((call) => wording.statementText(call)),
    results: calls.map((call) => wording.resultText(call)),
  };
}
