import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { locate, type Place } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import type { Site } from '../../model/allocator-state';
import { formatCall } from '../../runtime/interpreter/call';
import { formatProblem, type Listener, type Problem } from '../../runtime/interpreter/listener';
import { isCodeStep } from '../../student-code/code-step';
import type { Client } from '../protocol/client';
import { baseName } from '../protocol/paths';
import { TEST_EVENT, type LaunchOptions, type TestEventBody } from '../protocol/requests';
import type { Program } from './program';

type Category = 'stdout' | 'stderr' | 'console';

/** More pieces than this in one slice are joined, and lose their line numbers. */
const MOST_PIECES = 50;
/** This many characters count as a line, so that output without line ends is limited too. */
const LINE_LENGTH = 200;
const MOST_PROBLEMS_OF_A_TEST = 100;
/** What the flat kernel prints when a lab's first call boots it. */
const BOOT_LINE = /^Mem(Start|Size): 0x[\da-f]+\n$/;

/** The Debug Console. Output is sent a slice at a time, and the amount between two stops is limited. */
export class DebugConsole {
  readonly listener: Listener;
  private pieces: { category: Category; text: string; place: Place | undefined; routine?: boolean }[] = [];
  private lines = 0;
  private isMidLine = false;
  private problems: Problem[] = [];
  private readonly name: string;
  private readonly source: Dap.Source | undefined;

  constructor(
    private readonly client: Client,
    { file }: Program,
    { explain, noDebug }: LaunchOptions,
    isInBootCall: () => boolean,
  ) {
    this.name = file === undefined ? 'console' : baseName(file);
    this.source = file === undefined ? undefined : client.source(file);
    let explaining = false;
    const decision: Listener['decision'] = (made, call) => {
      if (isCodeStep(made)) return;
      if (!explaining) this.write('console', `${formatCall(call)}\n`, call.site);
      explaining = true;
      this.write('console', `  ${made.say()}\n`, call.site);
    };
    this.listener = {
      output: (text, site) => this.write('stdout', text, site, isInBootCall() || BOOT_LINE.test(text)),
      problem: (problem) => {
        if (problem.severity === 'error' && this.problems.length < MOST_PROBLEMS_OF_A_TEST) this.problems.push(problem);
        this.write(
          problem.severity === 'error' ? 'stderr' : 'console',
          `${formatProblem(this.name, problem)}\n`,
          problem.site,
          // The debugger shows an error where it stops, and counts it in the verdict.
          !noDebug && problem.severity === 'error',
        );
      },
      called: () => void (explaining = false),
      testStarted: () => void (this.problems = []),
      testEnded: ({ name, site }, ok) => {
        this.write('console', `${ok ? t('passed: {0}', name) : t('FAILED: {0}', name)}\n`, site);
        this.flush();
        client.send(TEST_EVENT, { name, problems: this.problems } satisfies TestEventBody);
      },
      ...(explain && { decision }),
    };
  }

  /** A message about a place in the program. It is printed even after the limit is reached. */
  complain(severity: 'error' | 'warning', message: string, place: Place | undefined): void {
    this.flush();
    const text = `${locate(this.name, place)}: ${severity}: ${message}\n`;
    this.client.output(severity === 'error' ? 'stderr' : 'console', text, this.source, place);
  }

  /** The run's verdict. It is printed even after the limit is reached. */
  conclude(verdict: string, routine: boolean): void {
    this.flush();
    this.client.output('console', `${this.isMidLine ? '\n' : ''}${verdict}\n`, undefined, undefined, routine);
    this.isMidLine = false;
  }

  write(category: Category, text: string, site?: Site, routine = false): void {
    if (this.lines > LIMITS.debugConsoleLines) return;
    const shown = text.slice(0, (LIMITS.debugConsoleLines - this.lines + 1) * LINE_LENGTH);
    this.lines += shown.split('\n').length - 1 + shown.length / LINE_LENGTH;
    if (shown) this.isMidLine = !shown.endsWith('\n');
    const place = site?.source === undefined && this.pieces.length < MOST_PIECES ? site : undefined;
    const last = this.pieces.at(-1);
    if (last?.category === category && last.place?.line === place?.line && last.routine === routine) last.text += shown;
    else this.pieces.push({ category, text: shown, place, routine });
    if (this.lines <= LIMITS.debugConsoleLines) return;
    const notice = t(
      '(Output is hidden until the next stop: there is too much for the Debug Console. memory-lab run prints it all.)',
    );
    this.pieces.push({ category: 'console', text: `\n${notice}\n`, place: undefined });
  }

  flush(): void {
    for (const { category, text, place, routine } of this.pieces) {
      this.client.output(category, text, this.source, place, routine);
    }
    this.pieces = [];
  }

  /** The run has stopped, so the editor has time to show more output. */
  rest(): void {
    this.flush();
    this.lines = 0;
  }
}
