/** What a kernel of the USTC lab sets up while it boots: the probe, the heaps, and malloc and free on them. */
import { t } from '../../base/messages';
import type { Symptom } from '../../model/kernel-report';
import { memoryFunctions } from '../../student-code/functions';
import { signatureTrouble } from '../../student-code/signature';
import { type BootRequest, isWhole, type WholeMachine } from '../../student-code/whole-machine';
import type { CheckContext, LabCheck, MachineRequest } from '../core/lab-check';
import { labHeading } from '../core/lab-text';
import { judgeCover, judgePlaces } from './heaps';
import { MallocTrial } from './malloc';
import { judgeCode, judgeProbe } from './probe';
import type { Problem } from './problem';
import { judgeWalk } from './walks';

const PART = 'boot';
const PAIRS = [
  ['malloc', 'free'],
  ['kmalloc', 'kfree'],
] as const;

export const bootCheck: LabCheck = {
  name: PART,
  weight: 0.5,
  looksFor: [],
  isIn: (file) => Boolean(file.symbol('pMemInit') && file.symbol('dPartitionInit')),
  async check(context) {
    context.onProgress(t('Checking what boot sets up'), 0);
    // A machine of its own: the other checks put their arenas in the middle of the heap.
    const request: BootRequest & MachineRequest = { notesHeaps: true };
    const machine = await context.code.open(request);
    try {
      if (isWhole(machine)) await checkBoot(machine, context);
    } finally {
      await machine.stop?.();
    }
  },
};

async function checkBoot(machine: WholeMachine, context: CheckContext): Promise<void> {
  const { report } = context;
  const isFaulty = (allocator: string) => report.findings.some((finding) => finding.allocator === allocator);
  const [overwritten, misplaced] = [await judgeCode(machine), judgePlaces(machine)];
  // malloc cannot work on heaps that are misplaced, unfinished or managed by faulty code.
  const isSetUp = [...overwritten, ...misplaced].length === 0 && !machine.lessons.initFailure;
  const ofMalloc = isSetUp && !isFaulty('dPartition') ? await judgeMallocs(machine, context) : [];
  const ofProbe = await judgeProbe(machine);

  // The first of these is the likeliest cause of the others.
  addFinding(context, [...ofProbe, ...misplaced, ...overwritten]);
  for (const problem of ofMalloc) addFinding(context, [problem]);
  for (const kind of overwritten.length > 0 ? [] : (['dPartition', 'eFPartition'] as const)) {
    // Faulty code may leave a chain that leads anywhere. But the Walk function must always handle an empty chain.
    const problems = await judgeWalk(machine, kind);
    addFinding(
      context,
      problems.filter((problem) => problem.kind === 'null-read' || !isFaulty(kind)),
    );
  }
  // A kernel with page pools gives most of its memory to them.
  const hasPools = memoryFunctions(machine.file).some(({ name }) => name === 'allocatePhysicalPages');
  if (isSetUp && ofProbe.length === 0 && !hasPools)
    report.advice.push(...judgeCover(machine).map((advice) => ({ allocator: PART, ...advice })));
  if (machine.lessons.isAtEntry) report.notes.push(t('With --entry, the addresses of the heaps are not checked.'));
  if (!machine.lessons.initFailure) report.checked.push(PART);
}

async function judgeMallocs(machine: WholeMachine, { report }: CheckContext): Promise<Problem[]> {
  const { file, lessons, heaps } = machine;
  const unset = lessons.unsetHandles?.map(({ name }) => name).join(', ');
  if (unset && (heaps.length > 0 || lessons.initIsUnreached || lessons.isAtEntry)) {
    report.notes.push(
      t(
        '{0} is still 0 after booting, so malloc was not checked. If a later function makes that heap, use --entry to name a function that runs after it.',
        unset,
      ),
    );
    return [];
  }
  const canCall = (name: string) => {
    const found = memoryFunctions(file).find(({ symbol }) => symbol === file.symbol(name));
    const trouble = found && signatureTrouble(file, found);
    if (trouble) report.notes.push(trouble);
    return found !== undefined && !trouble;
  };
  for (const [malloc, free] of PAIRS) {
    if (!canCall(malloc)) continue;
    const trial = new MallocTrial(machine, malloc, canCall(free) ? free : undefined);
    const problems = await trial.judge();
    report.callCount += trial.calls.length;
    if (problems.length > 0) return problems;
  }
  return [];
}

function addFinding({ report, code }: CheckContext, [first, ...others]: readonly Problem[]): void {
  if (!first) return;
  const heading = labHeading(`${PART}: ${first.kind}`, first.message, code.file.path, code.image);
  report.addFinding(
    { allocator: PART, ...symptomOf(first), alsoSeenAs: others.map(symptomOf) },
    first.lab && [...heading, ...first.lab, ''].join('\n'),
  );
}

function symptomOf({ kind, message, function: name, file, line, exact, calls = [] }: Problem): Symptom {
  const [statements, results] = [calls.map(([statement]) => statement), calls.map(([, result]) => result)];
  return { kind, message, function: name, file, line, exact, calls: statements, results };
}
