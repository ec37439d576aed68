import { Refusal, type CallContext } from '../../kernel/core/context';
import type { Observer } from '../../kernel/core/decision';
import type { Builtin } from '../../language/catalogue/declaration';
import { generalTable, type LabState } from '../builtins/general';
import type { PendingCall } from './call';
import type { Answer, Performer, Target } from '../targets/target';

/** Runs built-ins: the general ones itself, the others on the target. */
export class BuiltinCalls {
  private readonly performers = new Map<Builtin, Performer>();
  private readonly context: CallContext;

  constructor(
    private readonly target: Target,
    private readonly state: LabState,
  ) {
    this.context = target.context;
  }

  /** A refusal gives 0, and adds its failure to the context's notices. `action` replaces the built-in's code. */
  run(
    call: PendingCall,
    number: number,
    observer: Observer | undefined,
    action = call.resume,
  ): Answer | Promise<Answer> {
    const { context } = this;
    context.site = call.site;
    context.observer = observer;
    if (call.builtin.effect === 'kernel') {
      context.call = number;
      if (!call.builtin.access) context.lastError = '';
    }
    try {
      const answer = action === undefined ? this.performer(call.builtin)(call.args) : action();
      return isPromise(answer) ? answer.catch((error: unknown) => this.refused(error)) : answer;
    } catch (error) {
      return this.refused(error);
    }
  }

  private performer(builtin: Builtin): Performer {
    let performer = this.performers.get(builtin);
    if (performer === undefined) {
      const general = generalTable[builtin.name];
      performer = general ? (args) => general(this.state, args as never) : this.target.performer(builtin);
      this.performers.set(builtin, performer);
    }
    return performer;
  }

  private refused(error: unknown): 0 {
    if (error instanceof Refusal) return this.context.fail(error.kind, error.message);
    throw error;
  }
}

/** Most answers are numbers, and the first test rejects those cheaply. */
export function isPromise(answer: Answer | Promise<Answer>): answer is Promise<Answer> {
  return typeof answer === 'object' && answer instanceof Promise;
}
