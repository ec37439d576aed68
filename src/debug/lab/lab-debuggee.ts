import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { InputError, type Place } from '../../base/input-error';
import { t } from '../../base/messages';
import { LabPlan } from '../../runtime/interpreter/plan';
import type { Target } from '../../runtime/targets/target';
import type { CodeFile } from '../../student-code/code-file';
import type { SteerableCalls } from '../../student-code/position';
import type { Breakpoint } from '../breakpoints/breakpoints';
import { isForSerialPort, keysFor, sentAtStop } from '../c/serial-input';
import type { Debuggee, Session } from '../protocol/debuggee';
import type { Handlers } from '../protocol/handlers';
import type { LaunchOptions } from '../protocol/requests';
import { bindTo, isProgram } from './binding';
import { inspectionAt, stackWithCode } from './code/code-handlers';
import { completions } from './completions';
import { dataBreakpointInfo, setExpression, setVariable, writeMemory } from './edits';
import { evaluate } from './evaluation';
import { LabRun } from './lab-run';
import { Motion } from './motion';
import { callEntries, checkedCall, lastWrite, TimelineSampler } from './past';
import type { Program } from './program';
import { scopes } from './scopes';
import { innerSource, siteSource } from './sources';
import { stackTrace } from './stack';

const EMULATOR_ONLY = [
  'supportsStepBack',
  'supportsDataBreakpoints',
  'supportsDataBreakpointBytes',
  'supportsWriteMemoryRequest',
] as const;

/** A lab, a trace or the prompt under the debugger: which code answers which request. */
export class LabDebuggee implements Debuggee {
  readonly handlers: Handlers;
  readonly withdrawn: Debuggee['withdrawn'];
  private readonly run: LabRun;
  private readonly motion: Motion;

  constructor(
    session: Session,
    options: LaunchOptions,
    program: Program,
    target: Target,
    code?: CodeFile,
    calls?: SteerableCalls,
  ) {
    this.run = new LabRun(session, options, program, target, code);
    this.motion = new Motion(this.run, calls);
    this.withdrawn = this.run.history.replayable || options.noDebug ? [] : EMULATOR_ONLY;
    this.handlers = {
      ...this.anyTime(),
      ...this.onlyWhenStopped({ ...this.moving(), ...this.looking(), ...this.travelling() }),
    };
  }

  bind(breakpoint: Breakpoint): string | undefined {
    const { inCode } = this.motion.breakpoints;
    if (inCode?.owns(breakpoint)) return (this.motion.held?.breakpoints ?? inCode).bind(breakpoint);
    return bindTo(this.run.program, breakpoint, this.withdrawn.length === 0);
  }

  breakpointsChanged(): void {
    this.motion.use(this.run.options.noDebug ? [] : this.run.session.breakpoints.verified);
  }

  start(): void {
    for (const { message, span } of this.run.program.warnings) this.run.console.complain('warning', message, span);
    this.motion.start();
  }

  async close(): Promise<void> {
    await this.motion.close();
    await this.run.target.close?.();
  }

  private anyTime(): Handlers {
    const { run, motion } = this;
    return {
      pause: () => motion.pause(),
      source: ({ source, sourceReference }) => {
        const content =
          innerSource(source?.sourceReference ?? sourceReference)?.text ??
          (isProgram(run.program, source?.path) ? run.program.text : undefined);
        if (content === undefined) throw new InputError(t('there is no such source'));
        return { content };
      },
      breakpointLocations: (args) => ({ breakpoints: this.locations(args).map((place) => run.client.toClient(place)) }),
      'memoryLab/siteSource': ({ site }) => siteSource(site, run.program, run.client) ?? {},
      'memoryLab/setHex': async ({ hex }) => {
        run.session.hex = hex;
        if (motion.stop) await run.publish({ moved: false });
        setImmediate(() => run.client.invalidate());
        return {};
      },
    };
  }

  private moving(): Handlers {
    const { run, motion } = this;
    return {
      continue: () => {
        motion.continue();
        return { allThreadsContinued: true };
      },
      next: () => motion.step('over'),
      stepIn: () => motion.step('in'),
      stepOut: () => motion.step('out'),
      stepBack: () => {
        run.replayable();
        motion.stepBack();
      },
      reverseContinue: () => {
        run.replayable();
        motion.reverseContinue();
      },
    };
  }

  private looking(): Handlers {
    const { run, motion } = this;
    return {
      stackTrace: (args) => {
        const inCode = inspectionAt(run);
        return inCode
          ? stackWithCode(inCode, args, () => stackTrace(run, { threadId: args.threadId }).stackFrames)
          : stackTrace(run, args);
      },
      scopes: async ({ frameId }) => ({
        scopes: (await inspectionAt(run, frameId)?.scopes(frameId)) ?? scopes(run, frameId),
      }),
      variables: async (args) => ({ variables: await run.tree.variables(args, run.radix(args.format)) }),
      evaluate: (args) => {
        if (!motion.held || !isForSerialPort(args))
          return inspectionAt(run, args.frameId)?.evaluate(args) ?? evaluate(run, motion, args);
        motion.held.calls.type(keysFor(args.expression));
        return sentAtStop();
      },
      completions: async (args) => ({
        targets: (await inspectionAt(run, args.frameId)?.completions(args)) ?? completions(run, args),
      }),
      setVariable: (args) => setVariable(run, args),
      setExpression: (args) => setExpression(run, args),
      dataBreakpointInfo: (args) => dataBreakpointInfo(run, args),
      readMemory: (args) => run.windows.read(args),
      writeMemory: (args) => writeMemory(run, args),
      exceptionInfo: () => {
        if (!motion.stop?.exception) throw new InputError(t('this stop was not caused by an exception'));
        const { kind, message } = motion.stop.exception;
        return { exceptionId: kind, description: message, breakMode: 'always', details: { message, typeName: kind } };
      },
      'memoryLab/mark': async ({ expression, frameId }) => {
        const row = await inspectionAt(run, frameId)?.row(expression, frameId, 'decimal');
        const address = row?.pointee?.address ?? Number(row?.value);
        return { found: Number.isInteger(address) && (await run.mark(address)) };
      },
      'memoryLab/snapshot': () => run.state(),
    };
  }

  private travelling(): Handlers {
    const { run, motion } = this;
    const { history } = run;
    const sampler = new TimelineSampler(run);
    return {
      'memoryLab/history': async ({ first, count }) => ({ calls: await callEntries(run, first, count) }),
      'memoryLab/timeline': ({ samples }) => sampler.timeline(samples),
      'memoryLab/travel': (args) => {
        run.replayable();
        const call = checkedCall(run, args.call);
        motion.jump(async () => {
          await (call > 0 ? history.goToCall(call) : history.goTo({ tick: 1, decision: 0 }));
          return { reason: 'goto', description: call > 0 ? t('after call {0}', call) : t('at the start') };
        });
        return {};
      },
      'memoryLab/lastWrite': async (range) => {
        const write = await lastWrite(run, range);
        if (!write) return { found: false };
        const { moment, description } = write;
        motion.jump(() => history.goTo(moment).then(() => ({ reason: 'goto', description, cause: description })));
        return { found: true };
      },
    };
  }

  private onlyWhenStopped(handlers: Handlers): Handlers {
    const guarded = Object.entries(handlers).map(([name, handler]) => {
      return [name, (args: never) => this.motion.stopped().then((): unknown => handler(args))] as const;
    });
    return Object.fromEntries(guarded);
  }

  private locations({ source, line, endLine = line }: Dap.BreakpointLocationsArguments): readonly Place[] {
    const { program, client } = this.run;
    const [first, last] = [client.fromClient(line), client.fromClient(endLine)];
    const own = (): readonly Place[] => {
      const inCode = this.motion.breakpoints.inCode?.places.linesOf(source.path ?? '') ?? [];
      if (!isProgram(program, source.path)) return inCode.map((each) => ({ line: each, column: 1 }));
      return program.plan instanceof LabPlan ? program.plan.program.statements : [program.stopFrom(first) ?? []].flat();
    };
    return (innerSource(source.sourceReference)?.stops ?? own()).filter(
      (place) => place.line >= first.line && place.line <= last.line,
    );
  }
}
