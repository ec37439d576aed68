import { t } from '../../../base/messages';
import type { CallContext } from '../../../kernel/core/context';
import type { Address } from '../../../machine/memory';
import { KernelBug } from '../../../runtime/targets/target';
import { describeSite } from '../../../student-code/code-file';
import { bugOf, callText, MOST_LAST_WORDS } from '../../../student-code/lab/bugs';
import type { Outcome } from '../../../student-code/outcome';
import type { StepListener, WriteGuard } from '../monitor';
import type { WasmMachine } from '../wasm-machine';
import { MachineStep } from './step';

export interface SourceCall {
  /** What the user knows the function as. */
  readonly name: string;
  readonly address: Address;
  readonly args: readonly number[];
  readonly guard?: WriteGuard;
  /** What it returns means nothing, so a missing `return` does no harm. */
  readonly ignoresResult?: boolean;
  /** Explains why a bad access may be caused by the way we started the code, and not by a bug. */
  readonly doubt?: () => string | undefined;
}

/** Calls the student's functions for a lab: it passes on what they print, and lets the debugger stop in them. */
export class SourceCaller {
  private readonly step: MachineStep;
  private readonly onStep: StepListener = (kind) => this.tell(kind, undefined);

  constructor(
    readonly machine: WasmMachine,
    readonly context: CallContext,
    /** Only the debugger is told about each line. `--explain` and a report show only an allocator's decisions. */
    private readonly isDebugged: boolean,
  ) {
    this.step = new MachineStep(machine);
  }

  /** Throws a KernelBug if the call does not return. */
  call(call: SourceCall): number {
    const outcome = this.attempt(call);
    const bug = this.bugIn(call, outcome);
    if (!bug) return outcome.kind === 'returned' ? outcome.value : 0;
    if (this.machine.monitor.stack.depth > 0) this.tell('fault', bug);
    throw bug;
  }

  /** For a call that may correctly end without returning. */
  attempt({ address, args, guard }: SourceCall): Outcome {
    const { machine, context } = this;
    const { monitor } = machine;
    monitor.guard = guard;
    monitor.onStep = this.isDebugged && context.observer ? this.onStep : undefined;
    let outcome: Outcome;
    try {
      outcome = machine.call(address, args);
    } finally {
      monitor.guard = monitor.onStep = undefined;
    }
    const printed = machine.process.takeOutput();
    if (printed)
      context.notices.push({
        type: 'output',
        text: printed.slice(0, outcome.kind === 'returned' ? undefined : MOST_LAST_WORDS),
      });
    return outcome;
  }

  private bugIn({ name, args, ignoresResult, doubt }: SourceCall, outcome: Outcome): KernelBug | undefined {
    if (outcome.kind !== 'returned') {
      const bug = bugOf(callText(name, args), outcome);
      const reason = outcome.kind === 'bad-access' ? doubt?.() : undefined;
      return reason === undefined ? bug : new KernelBug(bug.kind, `${bug.message}\n${reason}`);
    }
    if (!outcome.missingReturn || ignoresResult) return undefined;
    const message = t(
      '{0} has no result: it reaches {1} without a return statement.',
      callText(name, args),
      describeSite(outcome.missingReturn),
    );
    return new KernelBug('missing-return', message);
  }

  private tell(kind: MachineStep['kind'], bug: KernelBug | undefined): void {
    const { step } = this;
    step.kind = kind;
    step.bug = bug;
    if (this.isDebugged) this.context.observer?.(step);
  }
}
