/** Evaluation that changes nothing: for hover, watch, conditions and log messages. */
import { now } from '../../base/clock';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { Refusal } from '../../kernel/core/context';
import { generalTable } from '../builtins/general';
import type { PendingCall } from './call';
import type { FunctionCode } from '../compiler/code';
import type { Execution } from './execution';
import { Frame } from './frame';
import { LabMemory } from '../values/lab-memory';
import { Callback, NeedsEffect, type Answer } from '../targets/target';
import { Thread, type Host } from './thread';
import { Scope, type Value } from '../values/value';

export interface PeekOptions {
  /** If false, `read32` and the other reads are refused. If true, they look at memory without the CPU's effects. */
  readonly reads?: boolean;
  /** Allows the built-ins that only print, and takes their output. */
  readonly print?: (text: string) => void;
}

const MOST_POINTS = 2_000_000;
const MOST_MS = 1000;

/** The value of `code` among the variables of `scope`. It is a promise only if the target answered with one. */
export function peek(
  execution: Execution,
  code: FunctionCode,
  scope: Scope | undefined,
  options: PeekOptions = {},
): Value | undefined | Promise<Value | undefined> {
  const peeker = new Peeker(execution, options);
  peeker.thread.frames.push(new Frame(code, Scope.empty(code.layout, scope)));
  return peeker.run();
}

class Peeker implements Host {
  tick = 0;
  readonly thread = new Thread();
  readonly memory = new LabMemory(() => [this.thread.stack, ...this.thread.frames.map(({ scope }) => scope)]);
  readonly consoleScope: Scope;
  readonly guard = {
    made: (object: object): void => void this.own.add(object),
    changing: (object: Value | Scope): void => {
      if (typeof object === 'object' && !this.own.has(object)) throw new NeedsEffect();
    },
  };

  private readonly own = new WeakSet();
  private readonly deadline = now() + MOST_MS;
  private pending: PendingCall | undefined;
  private waiting: Promise<Answer> | undefined;
  private result: Value | undefined;

  constructor(
    private readonly execution: Execution,
    private readonly options: PeekOptions,
  ) {
    this.consoleScope = execution.consoleScope;
  }

  run(): Value | undefined | Promise<Value | undefined> {
    this.waiting = undefined;
    this.thread.run(this);
    return this.afterWaiting() ?? this.result;
  }

  reach(): boolean {
    if (++this.tick < MOST_POINTS && (this.tick % 16 > 0 || now() < this.deadline)) return false;
    throw new NeedsEffect(t('this takes too long to evaluate'));
  }

  prepare(call: PendingCall): boolean {
    const { name, effect, peeks, prints } = call.builtin;
    const { reads = true, print } = this.options;
    if (name === 'push' || name === 'pop') this.guard.changing(call.args[0] ?? 0);
    else if (effect !== 'none' && !(peeks && reads) && !(prints && print)) throw new NeedsEffect();
    this.pending = call;
    return this.reach();
  }

  perform(): boolean {
    const answer = this.pending ? this.quietly(this.pending) : 0;
    if (answer instanceof Promise) this.waiting = answer;
    else this.take(answer);
    return answer instanceof Promise;
  }

  expect(): never {
    throw new NeedsEffect();
  }

  beginExpectError(): never {
    throw new NeedsEffect();
  }

  endExpectError(): never {
    throw new NeedsEffect();
  }

  end(value: Value | undefined): boolean {
    this.result = value;
    return true;
  }

  private afterWaiting(): Promise<Value | undefined> | undefined {
    return this.waiting?.then((answer) => {
      this.take(answer);
      return this.run();
    });
  }

  private take(answer: Answer): void {
    if (answer instanceof Callback) throw new NeedsEffect();
    this.thread.stack.push(answer);
    this.memory.chargeValue(answer);
  }

  /** Runs a built-in so that the call which may be under way notices nothing. Its failure is thrown. */
  private quietly({ builtin, args }: PendingCall): Answer | Promise<Answer> {
    const { context, target, random, verdicts } = this.execution;
    const { observer, notices, lastError } = context;
    const general = generalTable[builtin.name];
    Object.assign(context, { observer: undefined, notices: [] });
    try {
      const answer = general
        ? general({ context, random, verdicts, memory: this.memory }, args as never)
        : target.peeker(builtin)(args);
      for (const notice of context.notices) if (notice.type === 'output') this.options.print?.(notice.text);
      const failure = context.notices.find((notice) => notice.type === 'failure');
      if (failure) throw new Refusal(failure.kind, failure.message);
      return answer;
    } catch (error) {
      throw error instanceof Refusal ? new InputError(`${error.kind}: ${error.message}`) : error;
    } finally {
      Object.assign(context, { observer, notices, lastError });
    }
  }
}
