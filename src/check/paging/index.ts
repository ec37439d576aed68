/** The SYSU lab: the physical pools, and allocatePages and releasePages. */
import { now } from '../../base/clock';
import { byteSize } from '../../base/format';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { PAGE_SIZE } from '../../machine/memory';
import type { Finding, Symptom } from '../../model/kernel-report';
import { memoryFunctions } from '../../student-code/functions';
import { type BootRequest, isWhole, type WholeMachine } from '../../student-code/whole-machine';
import { hasFailed } from '../core/attempt';
import type { Evidence } from '../core/evidence';
import type { CheckContext, LabCheck, MachineRequest } from '../core/lab-check';
import { search } from '../core/search';
import { inShares } from '../core/share';
import { findCulprit } from './culprit';
import { resultText, statementText } from './notation';
import { PagingTester } from './paging-tester';
import { reproducingLab } from './reproduce';
import { type FailedAttempt, hasEvicted, type Level, type PagingAttempt, PERVASIVE } from './sequence';
import { fitsItsRam, type Functions, pageFunctions, study, type Subject } from './subject';
import { hint, whatHappened } from './wording';

/** The least RAM whose pool needs a second page table. Filling that pool is 200 times as quick as with 128 MiB. */
const SMALL_RAM = 12 * 1024 * 1024;
const WEIGHTS = { frames: 1, pages: 3 };
const RANDOM_CASES = { frames: 8, pages: 6 };
/** The rest of the time is for confirming what was found. */
const SEARCH_SHARE = 0.85;
const LOOKS_FOR = ['allocatePhysicalPages', 'allocatePages'];

export const pagingCheck: LabCheck = {
  name: 'paging',
  weight: 5,
  looksFor: LOOKS_FOR,
  isIn: (file) => memoryFunctions(file).some(({ name }) => LOOKS_FOR.includes(name)),
  async check(context) {
    const { functions, troubles } = pageFunctions(context.code.file);
    const check = new PagingCheck(context, functions);
    try {
      if (functions.allocatePhysicalPages ?? functions.allocatePages) await check.run();
    } finally {
      await check.stop();
    }
    // A function that was never called may have a bug, so the kernel must not pass.
    const { findings, notes, errors } = context.report;
    (findings.some(({ fromCourse }) => !fromCourse) ? notes : errors).push(...troubles);
  },
};

interface Bug {
  readonly finding: Finding & { alsoSeenAs: Symptom[] };
  readonly lab: string;
}

class PagingCheck {
  private readonly machines: WholeMachine[] = [];
  private readonly bugs: Bug[] = [];
  private usual: Subject | undefined;

  constructor(
    private readonly context: CheckContext,
    private readonly functions: Functions,
  ) {}

  async run(): Promise<void> {
    const { context } = this;
    const { report } = context;
    const subject = (await this.studySmall()) ?? (await this.studyUsual());
    const searching = { ...context, deadline: now() + SEARCH_SHARE * (context.deadline - now()) };
    for (const [level, itsContext] of inShares(searching, this.levelsOf(subject), (each) => WEIGHTS[each])) {
      const tester = new PagingTester(subject, report, level);
      for (const { finding } of this.bugs) tester.overlook(finding.kind);
      const { symptoms, attempts, hasVerdict } = await search(tester, itsContext, { randomCases: RANDOM_CASES[level] });
      for (const evidence of symptoms) await this.add(tester, evidence);
      if (!hasVerdict) continue;
      if (tester.costlyCases > 0) {
        report.notes.push(
          t(
            '{0} {0|case|cases} with many pages would take too long on this kernel, and {0|was|were} left out.',
            tester.costlyCases,
          ),
        );
      }
      // The bugs of SYSU's own code are found early, and say nothing about the cases that were never reached.
      if (attempts.length < tester.boundaryCases().length && this.bugs.every(({ finding }) => finding.fromCourse))
        report.errors.push(
          t('The time limit was reached before every case of {0} was tried. Use --timeout to allow more time.', level),
        );
      else report.checked.push(level);
    }
    const ownFirst = this.bugs.toSorted((a, b) => Number(!!a.finding.fromCourse) - Number(!!b.finding.fromCourse));
    for (const { finding, lab } of ownFirst) report.addFinding(finding, lab);
  }

  async stop(): Promise<void> {
    for (const machine of this.machines.splice(0)) await machine.stop();
  }

  private async open(ram?: number): Promise<WholeMachine> {
    const request: BootRequest & MachineRequest = { ram, forPages: true };
    const machine = await this.context.code.open(request);
    if (!isWhole(machine)) throw new InputError(t('the page functions can be checked only in a kernel that boots'));
    this.machines.push(machine);
    return machine;
  }

  /** Undefined for a kernel that needs the usual RAM. The machine with the usual RAM shows whether it boots at all. */
  private async studySmall(): Promise<Subject | undefined> {
    try {
      const machine = await this.open(SMALL_RAM);
      if (await fitsItsRam(machine)) return await study(machine, this.functions);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    await this.stop();
    return undefined;
  }

  private async studyUsual(): Promise<Subject> {
    return (this.usual ??= await study(await this.open(), this.functions));
  }

  private levelsOf({ pools, cr3 }: Subject): Level[] {
    const { notes } = this.context.report;
    const { allocatePhysicalPages, allocatePages } = this.functions;
    const mapsPages = allocatePages && cr3 !== undefined;
    if (allocatePages && !mapsPages) {
      notes.push(
        t(
          'Two-level paging is not on, so allocatePages was not checked. If the kernel turns it on later, use --entry to name a function that runs after that.',
        ),
      );
    }
    const unread = [pools.kernel, pools.user, ...(mapsPages ? [pools.kernelVirtual] : [])].filter(
      ({ bitmap }) => !bitmap,
    );
    if (unread.length > 0) {
      notes.push(
        t(
          'Memory Lab cannot read the records of these pools: {0}. It checked only what the calls return, so it cannot see a leak in them.',
          unread.map(({ id }) => id).join(', '),
        ),
      );
    }
    return [...(allocatePhysicalPages ? ['frames' as const] : []), ...(mapsPages ? ['pages' as const] : [])];
  }

  /** Confirms a symptom with the usual RAM if that is quick, and adds it to its bug. */
  private async add(found: PagingTester, evidence: Evidence<PagingAttempt>): Promise<void> {
    const { report } = this.context;
    const { allocator } = found;
    const usual = new PagingTester(await this.studyUsual(), report, allocator);
    const isConfirmable = usual.subject !== found.subject && !usual.isCostly(evidence.attempt.sequence);
    const tester = isConfirmable ? usual : found;
    const attempt = isConfirmable ? await usual.attemptOnce(evidence.attempt.sequence) : evidence.attempt;
    const inSmallRam = t('It was found with {0} of RAM.', byteSize(SMALL_RAM));
    if (!hasFailed(attempt)) {
      const message = `${whatHappened(found.subject, evidence.attempt)} ${inSmallRam} ${t('With the usual RAM, the same calls pass.')}`;
      report.advice.push({ allocator, kind: 'small-ram', message, ...(await findCulprit(found, evidence.attempt)) });
      return;
    }

    const { subject } = tester;
    const isSmall = subject !== usual.subject;
    const fromCourse = comesWithCourse(subject, attempt);
    const message = [
      whatHappened(subject, attempt),
      ...(evidence.needsDirtyStack
        ? [
            t(
              'The calls pass when the stack holds only zeros, so look for a local variable that is used before it is set.',
            ),
          ]
        : hint(attempt)),
      ...(isSmall ? [inSmallRam] : []),
      ...(fromCourse ? [t('This bug is in the code that the SYSU course provides.')] : []),
    ].join(' ');
    const symptom: Symptom = {
      kind: attempt.violation.kind,
      message,
      ...(await findCulprit(tester, attempt)),
      calls: attempt.calls.map((call) => statementText(attempt, call)),
      results: attempt.calls.map(resultText),
    };
    const same = fromCourse ? undefined : this.bugs.find(({ finding }) => explains(finding, allocator, symptom));
    if (same) {
      const { alsoSeenAs } = same.finding;
      if ([same.finding, ...alsoSeenAs].every((each) => each.message !== message)) alsoSeenAs.push(symptom);
      return;
    }
    const { start, pages } = subject.pools.user;
    this.bugs.push({
      finding: { allocator, ...symptom, alsoSeenAs: [], fromCourse: fromCourse || undefined },
      lab: reproducingLab(subject, attempt, message, {
        image: this.context.code.image,
        ram: isSmall ? start + pages * PAGE_SIZE : undefined,
      }),
    });
  }
}

/** The two bugs of the code that SYSU's course hands out, whose page functions are methods of MemoryManager. */
function comesWithCourse({ functions }: Subject, attempt: FailedAttempt): boolean {
  const { kind } = attempt.violation;
  const isKnown = kind === 'table-frame-leak' || (kind === 'stale-tlb' && !hasEvicted(attempt));
  return isKnown && functions.allocatePages?.isMethod === true;
}

/**
 * Whether a symptom is likely to be the same bug again. The page functions use the frame functions, and so share their
 * bugs.
 */
function explains(finding: Finding, level: Level, symptom: Symptom): boolean {
  if (finding.fromCourse) return false;
  if (finding.kind === symptom.kind && finding.function === symptom.function) return true;
  const standsAlone = (kind: string) => PERVASIVE.some((each) => each === kind);
  return finding.allocator !== level && !standsAlone(finding.kind) && !standsAlone(symptom.kind);
}
