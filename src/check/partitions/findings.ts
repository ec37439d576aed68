/** From the ways in which a partition failed to one finding for each bug. */
import { t } from '../../base/messages';
import type { Finding, SourcePlace, Symptom } from '../../model/kernel-report';
import type { CodeFile, CodeSite } from '../../student-code/code-file';
import { type Blame, blame, faultyMoment } from '../core/blame';
import { placeOf } from '../core/places';
import type { SearchResult } from '../core/search';
import { groupByBug } from './distinct';
import { placeOfFunction, unwrittenRoles } from './functions';
import { resultText, statementText } from './notation';
import type { PartitionEvidence, PartitionTester } from './partition-tester';
import { FlawFinder } from './records/flaw-finder';
import { labCallNumber } from './reproduce';
import { type FailedAttempt, hasFreed, lastCall, type PartitionAttempt, type Role } from './sequence';
import { freesAllBelow } from './sweeping-free';
import { explain } from './wording';

export interface Bug {
  readonly finding: Finding;
  readonly attempt: FailedAttempt;
}

interface Blamed {
  readonly symptoms: [PartitionEvidence, ...PartitionEvidence[]];
  readonly blame: Blame<PartitionAttempt>;
}

export async function bugsOf(
  tester: PartitionTester,
  { symptoms, attempts }: SearchResult<PartitionAttempt>,
): Promise<Bug[]> {
  if (!symptoms[0]) return [];
  const unwritten = unwrittenBug(tester, symptoms[0]);
  if (unwritten) return [unwritten];

  const finder = await FlawFinder.study(tester);
  const evidence: PartitionEvidence[] = [];
  for (const each of symptoms) evidence.push(await withDetails(tester, finder, each));
  const bugs: Blamed[] = [];
  for (const group of groupByBug(evidence)) {
    let known = await firstThatExplains(bugs, group[0]);
    if (!known) {
      const blamed = await blame(tester, group[0], attempts, (failed) => finder.firstFlaw(failed));
      const line = lineOf(blamed);
      known = bugs.find((bug) => line !== undefined && lineOf(bug.blame) === line);
      if (!known) bugs.push({ symptoms: group, blame: blamed });
    }
    known?.symptoms.push(...group);
  }
  const sweeping = bugs.find(
    ({ symptoms: [first] }) => hasFreed(first.attempt) && DAMAGE.includes(first.attempt.violation.kind),
  );
  const isSweeping = sweeping !== undefined && (await freesAllBelow(tester));
  return bugs.map((bug) => bugOf(tester, isSweeping && bug === sweeping ? asSweeping(bug) : bug));
}

function lineOf({ suspects: [first] = [] }: Blame<PartitionAttempt>): string | undefined {
  return first && `${first.line} ${first.file}`;
}

/** The symptoms of a block that was handed out again while in use. */
const DAMAGE = ['payload-damaged', 'same-address', 'overlap', 'too-many-blocks'];

async function withDetails(
  tester: PartitionTester,
  finder: FlawFinder,
  evidence: PartitionEvidence,
): Promise<PartitionEvidence> {
  const { sequence, violation, size } = evidence.attempt;
  const beforeLast = { ...sequence, steps: sequence.steps.slice(0, -1) };
  const largestLeft = violation.kind === 'capacity-lost' ? await tester.largestAfter(beforeLast, size) : undefined;
  return { ...evidence, largestLeft, flaw: await finder.firstFlaw(evidence.attempt) };
}

async function firstThatExplains(bugs: readonly Blamed[], { attempt }: PartitionEvidence): Promise<Blamed | undefined> {
  for (const bug of bugs) if (await bug.blame.explains(attempt)) return bug;
  return undefined;
}

/** What an empty function does wrong is of no interest. */
function unwrittenBug(
  { machine: { file }, allocator }: PartitionTester,
  { attempt }: PartitionEvidence,
): Bug | undefined {
  const places = unwrittenRoles(file, allocator).map((role) => placeOfFunction(file, allocator, role));
  if (!places[0]) return undefined;
  const names = places.map((place) => place.function).join(', ');
  const message =
    places.length === 1 ? t('{0} is not written yet.', names) : t('These functions are not written yet: {0}.', names);
  return {
    finding: { allocator, kind: 'not-written', message, ...places[0], ...callsOf(attempt), alsoSeenAs: [] },
    attempt,
  };
}

function asSweeping(bug: Blamed): Blamed {
  const cause = t(
    'One free releases every block up to the given address. The check expects it to release only the block at that address.',
  );
  const call = bug.symptoms[0].attempt.calls.findIndex(({ role }) => role === 'Free');
  return {
    ...bug,
    blame: { ...(call === bug.blame.call && bug.blame), call, cause: [cause], explains: bug.blame.explains },
  };
}

function asMissingReturn({ attempt }: PartitionEvidence, site: CodeSite, call = Infinity): PartitionEvidence {
  const calls = attempt.calls
    .slice(0, call + 1)
    .map((each, index) => (index === call ? { ...each, result: undefined } : each));
  return { attempt: { ...attempt, calls, violation: { kind: 'missing-return', site } }, site, needsDirtyStack: false };
}

function bugOf({ machine: { file }, allocator }: PartitionTester, { symptoms, blame: blamed }: Blamed): Bug {
  const [first, ...others] = blamed.missingReturn
    ? [asMissingReturn(symptoms[0], blamed.missingReturn, blamed.call)]
    : symptoms;
  const { attempt } = first;
  const message = explain(first, blamed);
  const kinds = [first, ...others].map((each) => each.attempt.violation.kind);
  const finding = {
    allocator,
    ...symptom(file, first),
    ...faultyPlace(file, first, blamed),
    message,
    suspects: blamed.suspects,
    stopAt: faultyMoment(blamed, labCallNumber(attempt, blamed.call ?? attempt.calls.length - 1), message),
    alsoSeenAs: others
      .filter((_, index) => kinds.indexOf(kinds[index + 1] ?? 'hang') === index + 1)
      .map((other) => symptom(file, other)),
  };
  return { finding, attempt };
}

function faultyPlace(
  file: CodeFile,
  { attempt, site }: PartitionEvidence,
  { call, suspects, place: stop }: Blame<PartitionAttempt>,
): SourcePlace {
  const place = suspects?.[0] ?? stop;
  if (place) return { function: place.function, file: place.file, line: place.line, exact: true };
  const role = attempt.calls[call ?? -1]?.role;
  return role && !(site && call === attempt.calls.length - 1)
    ? placeOfFunction(file, attempt.sequence.allocator, role)
    : {};
}

/** With the place where the damage shows. */
function symptom(file: CodeFile, evidence: PartitionEvidence): Symptom {
  const { attempt } = evidence;
  const site = evidence.site ?? evidence.wildWrite;
  return {
    kind: attempt.violation.kind,
    message: explain(evidence),
    ...(site ? placeOf(site, true) : placeOfFunction(file, attempt.sequence.allocator, roleToRead(attempt))),
    ...callsOf(attempt),
  };
}

/** If freed memory cannot be allocated again, the free is what lost it. */
function roleToRead(attempt: FailedAttempt): Role {
  const { role, result } = lastCall(attempt);
  return role === 'Alloc' && result === 0 && hasFreed(attempt) ? 'Free' : role;
}

function callsOf(attempt: FailedAttempt): Pick<Symptom, 'calls' | 'results'> {
  return {
    calls: attempt.calls.map((call) => statementText(attempt, call)),
    results: attempt.calls.map((call) => resultText(attempt, call)),
  };
}
