/** The SJTU lab's lmalloc and lfree, and any allocator that has an adapter. */
import { t } from '../../base/messages';
import type { Suspect } from '../../model/kernel-report';
import { askForAdapter, Unclear } from '../../student-code/coremap/adapter';
import { bindCoremap } from '../../student-code/coremap/learn-habits';
import { type CoremapRole, isCoremapLab } from '../../student-code/coremap/signatures';
import { lineIndex } from '../../student-code/line-index';
import type { LabCheck } from '../core/lab-check';
import { labHeading } from '../core/lab-text';
import { search } from '../core/search';
import { openHosted, reportBugs } from '../core/source-findings';
import { CoremapTester } from './coremap-tester';
import { firstFlaw } from './flaw';
import { callText, isFilled, labLines, statementText } from './notation';
import type { Call, CoremapAttempt } from './sequence';

const EFFORT = { randomCases: 24, calls: 100_000 };
/** A larger block is a region or an array, and the index is the likelier mistake. */
const LARGEST_ENTRY = 64;

export const coremapCheck: LabCheck = {
  name: 'coremap',
  weight: 5,
  looksFor: ['lmalloc'],
  isIn: isCoremapLab,
  async check(context) {
    const { code, report } = context;
    const machine = await openHosted(code);
    const binding = bindCoremap(machine);
    if (binding instanceof Unclear) throw askForAdapter(code.file, binding.message);
    const { signatures, habits } = binding;
    const tester = new CoremapTester(machine, report, binding);
    const found = await search(tester, context, EFFORT);
    if (!found.hasVerdict) return;
    const textOf = (call: Call) => callText(call, signatures.init.function.name);
    await reportBugs(tester, found, context, {
      functionOf: (role) => signatures[role as CoremapRole].function.start,
      callText: textOf,
      statementText,
      resultText: ({ result }) => result ?? '',
      labLines: (attempt, title, message) => [
        ...labHeading(title, message, code.file.path),
        ...labLines(attempt, habits.hasTable),
      ],
      labCalls: (call) => (isFilled(call, habits.hasTable) ? 2 : 1),
      flawOf: (failed) => firstFlaw(tester, failed, textOf),
      plainSuspect: (failed) => tooSmallEntry(tester, failed),
      showsAtOnce: habits.hasTable,
    });
    if (!habits.hasTable)
      report.notes.push(t('No free table was found, so only the returned addresses and the payloads were checked.'));
    report.checked.push(tester.allocator);
  },
};

/** If a write runs past a record from C's malloc, the line that asked for the record is at fault, not the write. */
async function tooSmallEntry(tester: CoremapTester, { sequence }: CoremapAttempt): Promise<Suspect | undefined> {
  const { failure } = (await tester.attemptOnce(sequence)).violation ?? {};
  if (failure?.kind !== 'bad-access') return undefined;
  const { file, process } = tester.machine;
  const block = process.heap.blocks.at(failure.address);
  const { source = '', line = 0 } = block?.site ?? {};
  const [at] = lineIndex(file).get(source)?.get(line) ?? [];
  if (!block || block.freedAt || at === undefined || block.size > LARGEST_ENTRY) return undefined;
  const why = t(
    'This line asks malloc for only {0} {0|byte|bytes}, but line {1} writes at offset {2}.',
    block.size,
    failure.site.line ?? 0,
    failure.address - block.address,
  );
  return { file: source, line, function: file.debugInfo.functionAt(at)?.name, why };
}
