/** The USTC lab: dPartition and eFPartition. */
import { basename } from 'node:path';
import { t } from '../../base/messages';
import { isNewer } from '../../debug-info/find-source';
import type { Symptom } from '../../model/kernel-report';
import type { CodeFile } from '../../student-code/code-file';
import { isTraceable } from '../../student-code/tracing';
import type { CheckContext, LabCheck } from '../core/lab-check';
import { placeOf } from '../core/places';
import { type Effort, search } from '../core/search';
import { inShares } from '../core/share';
import { gatherAdvice } from './advice';
import { groupByBug } from './distinct';
import { placeOfFunction, type Survey, survey } from './functions';
import { resultText, statementText } from './notation';
import { type PartitionEvidence, PartitionTester } from './partition-tester';
import { reproducingLab } from './reproduce';
import { hasFreed, lastCall } from './sequence';
import { explain } from './wording';

/** A dPartition has more cases. */
const WEIGHTS = { dPartition: 4, eFPartition: 1 };
const RANDOM_CASES = { dPartition: 24, eFPartition: 8 };
/** For both allocators together. */
const CALLS_ON_SOURCE = 100_000;

export const partitionsCheck: LabCheck = {
  name: 'partitions',
  weight: 5,
  looksFor: ['dPartitionInit', 'eFPartitionInit'],
  isIn: (file) => survey(file).absent.length < 2,
  async check(context) {
    const found = survey(context.code.file);
    noteFile(context, found);
    for (const [allocator, itsContext, share] of inShares(context, found.complete, (each) => WEIGHTS[each])) {
      const tester = new PartitionTester(await context.machine(), context.report, allocator, found.functions);
      const calls = isTraceable(tester.machine) ? share * CALLS_ON_SOURCE : 0;
      await checkAllocator(tester, itsContext, { randomCases: RANDOM_CASES[allocator], calls });
    }
  },
};

function noteFile({ code: { file }, report }: CheckContext, { complete, absent, missing, functions }: Survey): void {
  if (missing.length > 0) report.errors.push(t('{0} has no symbol named {1}', file.path, missing.join(', ')));
  for (const allocator of absent) {
    report.notes.push(t('The kernel has no {0} functions, so none were checked.', allocator));
  }
  if (complete.some((allocator) => !file.lines.at(functions[allocator].Init ?? 0))) {
    report.notes.push(t('The kernel has no line table. Build it with -g to see the line of each bug.'));
  }
  const edited = complete
    .map((allocator) => placeOfFunction(file, allocator, 'Init').file)
    .find((source) => source && isNewer(source, file.path));
  if (edited)
    report.notes.push(t('{0} has changed since the kernel was built. Run make, and check again.', basename(edited)));
}

async function checkAllocator(tester: PartitionTester, context: CheckContext, effort: Effort): Promise<void> {
  const { allocator } = tester;
  const { report } = context;
  const { file } = context.code;
  const { symptoms, hasVerdict } = await search(tester, context, effort);
  if (!hasVerdict) return;
  const evidence: PartitionEvidence[] = [];
  for (const each of symptoms) {
    const { sequence, violation, size } = each.attempt;
    const beforeLast = { ...sequence, steps: sequence.steps.slice(0, -1) };
    const largestLeft = violation.kind === 'capacity-lost' ? await tester.largestAfter(beforeLast, size) : undefined;
    evidence.push({ ...each, largestLeft });
  }
  for (const [first, ...others] of groupByBug(evidence)) {
    const finding = { allocator, ...symptom(file, first), alsoSeenAs: others.map((other) => symptom(file, other)) };
    report.addFinding(finding, reproducingLab(first.attempt, finding.message, file.path));
  }
  for (const { role, ...tip } of await gatherAdvice(tester, symptoms.length === 0)) {
    report.advice.push({ allocator, ...tip, ...placeOfFunction(file, allocator, role) });
  }
  report.checked.push(allocator);
}

function symptom(file: CodeFile, evidence: PartitionEvidence): Symptom {
  const { attempt } = evidence;
  const { role, result } = lastCall(attempt);
  const site = evidence.site ?? evidence.wildWrite;
  // When memory that was given back cannot be had again, it is the free that lost it.
  const suspect = role === 'Alloc' && result === 0 && hasFreed(attempt) ? 'Free' : role;
  return {
    kind: attempt.violation.kind,
    message: explain(evidence),
    ...(site ? placeOf(site, true) : placeOfFunction(file, attempt.sequence.allocator, suspect)),
    calls: attempt.calls.map((call) => statementText(attempt, call)),
    results: attempt.calls.map((call) => resultText(attempt, call)),
  };
}
