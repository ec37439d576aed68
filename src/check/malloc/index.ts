/** The CS:APP lab: mm_init, mm_malloc, mm_free and mm_realloc. */
import { t } from '../../base/messages';
import { isMallocLab, MM_NAMES, mmFunctions, type MmRole } from '../../student-code/malloc/functions';
import { learnSizeWords } from '../../student-code/malloc/learn-size-words';
import { declaredBits } from '../../student-code/malloc/width';
import { InputError } from '../../base/input-error';
import type { CheckContext, CheckedCode, LabCheck } from '../core/lab-check';
import { luckyReturns } from '../core/lucky-returns';
import { placeOf } from '../core/places';
import { search } from '../core/search';
import { openHosted, reportBugs } from '../core/source-findings';
import { gatherAdvice } from './advice';
import { firstFlaw } from './flaw';
import { MallocTester } from './malloc-tester';
import { callText, labCalls, labLines, resultText, statementText } from './notation';
import { unevenStart } from './uneven-start';

const EFFORT = { randomCases: 30, calls: 100_000 };

export const mallocCheck: LabCheck = {
  name: 'malloc',
  weight: 5,
  looksFor: [MM_NAMES.malloc],
  isIn: isMallocLab,
  async check(context) {
    const { report } = context;
    const { code, tester, found } = await searchAtItsWidth(context);
    if (!found.hasVerdict) return;
    const { allocator, machine, functions } = tester;
    const { file } = code;
    const words = learnSizeWords(machine, functions);
    await reportBugs(
      tester,
      found,
      { ...context, code },
      {
        functionOf: (role) => functions[role as MmRole] ?? 0,
        callText,
        statementText,
        resultText,
        labCalls,
        plainSuspect: (failed) => unevenStart(tester, failed),
        labLines: (attempt, title, message) => labLines(attempt, title, message, file.path),
        flawOf: words && ((failed) => firstFlaw(tester, words, failed)),
      },
    );
    if (found.symptoms.length === 0) {
      for (const { role, ...tip } of gatherAdvice(machine, functions, words))
        report.advice.push({ allocator, ...tip, ...placeOf(file.siteOf(functions[role] ?? 0), false) });
      const givers = [MM_NAMES.init, MM_NAMES.malloc, MM_NAMES.realloc].flatMap((name) => file.symbol(name) ?? []);
      report.advice.push(...luckyReturns(code, givers).map((tip) => ({ allocator, ...tip })));
    }
    if (functions.realloc === undefined) report.notes.push(t('There is no mm_realloc, so it was not checked.'));
    const bits = 8 * file.debugInfo.pointerSize;
    if (declaredBits(file.path) === undefined && (bits === 64 || found.symptoms.length > 0))
      report.notes.push(
        t('It was checked as {0}-bit code. To choose, put -m32 or -m64 in a Makefile beside it.', bits),
      );
    report.notes.push(...machine.process.pointers.notes());
    report.checked.push(allocator);
  },
};

/** If nothing says that a file is for 32 bits, a failure that happens only with 32 bits is not a finding. */
async function searchAtItsWidth(context: CheckContext) {
  const searched = async (code: CheckedCode, report = context.report) => {
    const tester = new MallocTester(await openHosted(code), report, mmFunctions(code.file));
    return { code, tester, found: await search(tester, { ...context, code }, EFFORT) };
  };
  const { code } = context;
  const first = await searched(code);
  const mayBeWide = code.file.debugInfo.pointerSize === 4 && declaredBits(code.file.path) === undefined;
  if (first.found.symptoms.length === 0 || !mayBeWide || !code.at64Bits) return first;
  try {
    const second = await searched(await code.at64Bits());
    return second.found.symptoms.length === 0 ? second : first;
  } catch (error) {
    if (error instanceof InputError) return first;
    throw error;
  }
}
