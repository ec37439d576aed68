import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { Breakpoint } from '../../breakpoints/breakpoints';
import type { Debuggee } from '../../protocol/debuggee';
import type { StepKind } from '../../lab/steps';
import type { Handlers } from '../../protocol/handlers';
import type { CInspection } from '../inspection/c-inspection';
import { evaluateOrSend, isForSerialPort, keysFor, sentAtStop } from '../serial-input';
import { withdrawnFor } from '../withdrawn';
import { KernelMotion } from './kernel-motion';
import type { WatchedKernel } from './watched-kernel';

/** A kernel that runs by itself under the debugger: which code answers which request. */
export class KernelDebuggee implements Debuggee {
  readonly withdrawn: Debuggee['withdrawn'];
  readonly handlers: Handlers;
  private readonly motion: KernelMotion;

  constructor(private readonly run: WatchedKernel) {
    const motion = (this.motion = new KernelMotion(run));
    this.withdrawn = withdrawnFor(run.runner.abilities);
    const atStop =
      <Args, Body>(answer: (args: Args, at: CInspection) => Body | Promise<Body>) =>
      async (args: Args) =>
        answer(args, await motion.stopped());
    const step = (kind: StepKind) => atStop(() => motion.go(kind));
    this.handlers = {
      pause: () => run.runner.pause(),
      continue: atStop(() => {
        motion.go();
        return { allThreadsContinued: true };
      }),
      next: step('over'),
      stepIn: step('in'),
      stepOut: step('out'),
      stackTrace: atStop(async ({ startFrame = 0, levels }, at) => {
        const frames = await at.stackFrames();
        return {
          stackFrames: frames.slice(startFrame, levels ? startFrame + levels : undefined),
          totalFrames: frames.length,
        };
      }),
      scopes: atStop(async ({ frameId }, at) => ({ scopes: await at.scopes(frameId) })),
      variables: atStop(async (args) => ({ variables: await run.tree.variables(args, run.radix(args.format)) })),
      evaluate: (args) => this.evaluate(args),
      completions: async (args) => ({ targets: (await motion.inspection?.completions(args)) ?? [] }),
      breakpointLocations: ({ source, line, endLine = line }) => {
        const lines = motion.breakpoints.places.linesOf(source.path ?? '');
        const places = lines.map((each) => ({ line: run.client.toClient({ line: each, column: 1 }).line }));
        return { breakpoints: places.filter((place) => place.line >= line && place.line <= endLine) };
      },
      readMemory: atStop((args) => run.windows.read(args)),
      exceptionInfo: atStop(() => {
        const exception = motion.stop?.exception;
        if (!exception) throw new InputError(t('this stop was not caused by an exception'));
        return { exceptionId: exception.kind, description: exception.message, breakMode: 'always' };
      }),
      source: () => {
        throw new InputError(
          t(
            'This source file was not found on this machine. Keep the sources in the folder of the ELF file, or in a folder above it.',
          ),
        );
      },
      'memoryLab/snapshot': atStop(() => run.state()),
      'memoryLab/history': ({ first, count }) => ({
        calls: run.calls().filter(({ call }) => call >= first && call < first + count),
      }),
      'memoryLab/setHex': async ({ hex }) => {
        run.session.hex = hex;
        if (motion.inspection) await run.publish({ moved: false });
        setImmediate(() => run.client.invalidate());
        return {};
      },
    };
  }

  bind(breakpoint: Breakpoint): string | undefined {
    return this.motion.breakpoints.bind(breakpoint);
  }

  breakpointsChanged(): void {
    this.motion.breakpoints.use(this.run.session.breakpoints.verified);
    this.run.runner.glance();
  }

  start(): void {
    this.motion.start();
  }

  close(): Promise<void> {
    return this.motion.close();
  }

  /** While the kernel runs, the console is its serial port. An attached kernel's is wherever its QEMU was started. */
  private async evaluate(args: Dap.EvaluateArguments): Promise<Dap.EvaluateResponse['body']> {
    const { machine, follower, console, runner } = this.run;
    const [{ qemu }, { inspection }, { expression, context = 'repl' }] = [machine, this.motion, args];
    if (!qemu || context !== 'repl') return (await this.motion.stopped()).evaluate(args);
    const send = () => {
      console.rest();
      follower.renew();
      runner.glance();
      qemu.type(keysFor(expression));
      return inspection ? sentAtStop() : { result: '', variablesReference: 0 };
    };
    return !inspection || isForSerialPort(args)
      ? send()
      : evaluateOrSend(expression, () => inspection.evaluate(args), send);
  }
}
