/** The USTC lab: dPartition and eFPartition. */
import { basename } from 'node:path';
import { t } from '../../base/messages';
import { isNewer } from '../../debug-info/find-source';
import { isTraceable } from '../../student-code/tracing';
import type { CheckContext, LabCheck } from '../core/lab-check';
import { luckyReturns } from '../core/lucky-returns';
import { type Effort, search } from '../core/search';
import { inShares } from '../core/share';
import { gatherAdvice } from './advice';
import { bugsOf } from './findings';
import { placeOfFunction, resultGivers, type Survey, survey } from './functions';
import { PartitionTester } from './partition-tester';
import { reproducingLab } from './reproduce';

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
    // A C file may have been linked with the other allocator's file, which is checked separately.
    const { file, isSource } = context.code;
    const own = found.complete.filter((each) => isSource && placeOfFunction(file, each, 'Init').file === file.path);
    const wanted = own.length > 0 ? own : found.complete;
    for (const [allocator, itsContext, share] of inShares(context, wanted, (each) => WEIGHTS[each])) {
      const tester = new PartitionTester(await context.machine(), context.report, allocator, found.functions);
      const calls = isTraceable(tester.machine) ? share * CALLS_ON_SOURCE : 0;
      await checkAllocator(tester, itsContext, { randomCases: RANDOM_CASES[allocator], calls });
    }
  },
};

function noteFile(
  { code: { file, isSource }, report }: CheckContext,
  { complete, absent, missing, troubles, functions }: Survey,
): void {
  if (missing.length > 0) report.errors.push(t('{0} has no symbol named {1}', file.path, missing.join(', ')));
  report.errors.push(...troubles);
  if (isSource) return;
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
  const found = await search(tester, context, effort);
  if (!found.hasVerdict) return;
  for (const { finding, attempt } of await bugsOf(tester, found)) {
    report.addFinding(finding, reproducingLab(attempt, finding.message, context.code));
  }
  for (const { role, ...tip } of await gatherAdvice(tester, found.symptoms.length === 0)) {
    report.advice.push({ allocator, ...tip, ...placeOfFunction(file, allocator, role) });
  }
  if (report.findings.every(({ kind }) => kind !== 'missing-return')) {
    report.advice.push(
      ...luckyReturns(context.code, resultGivers(file, allocator)).map((tip) => ({ allocator, ...tip })),
    );
  }
  report.checked.push(allocator);
}
