import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import type { Site } from '../../model/allocator-state';
import { bindArguments } from '../../language/bind-arguments';
import { checkedArguments, type PendingCall } from './call';
import { Op, type Expectation, type FunctionCall, type Naming, type ScopeLayout } from '../compiler/code';
import { asList, getField, getIndex, setIndex } from '../values/containers';
import { describeValue } from '../values/format-value';
import { Frame } from './frame';
import type { LabMemory } from '../values/lab-memory';
import { declareByName, variableByName } from './lookup';
import { binary, isTrue, unary } from '../values/operators';
import { Closure, Scope, type Value } from '../values/value';

const MOST_CACHED_SITES = 1024;

/** Who runs a thread. A method that returns true makes `Thread.run` return. */
export interface Host {
  /** How many points have been reached. */
  readonly tick: number;
  readonly memory: LabMemory;
  /** Holds what was declared at the console. */
  readonly consoleScope: Scope;
  reach(point: 'statement' | 'enter' | 'leave', site: Site): boolean;
  prepare(call: PendingCall): boolean;
  /** Runs the prepared call, and pushes its result or the frame of a function that it calls. */
  perform(): boolean;
  expect(expectation: Expectation, sides: readonly Value[], site: Site): boolean;
  beginExpectError(kind: string): void;
  endExpectError(site: Site): boolean;
  /** The top frame has finished. */
  end(value: Value | undefined, site: Site): boolean;
  /** For a host that lets code change only what that code has made. */
  readonly guard?: { made(object: object): void; changing(object: Value | Scope): void };
}

/** The stack machine. All of its state is in its frames and stack, so it can stop after any instruction. */
export class Thread {
  readonly frames: Frame[] = [];
  readonly stack: Value[] = [];
  scopesMade = 0;

  run(host: Host): void {
    for (let frame = this.frames.at(-1); frame && !this.runFrame(frame, host);) frame = this.frames.at(-1);
  }

  newScope(names: ScopeLayout, parent: Scope | undefined): Scope {
    return Scope.empty(names, parent, ++this.scopesMade);
  }

  /** A scope that some frame can see. */
  scopeNumbered(serial: number): Scope | undefined {
    for (const frame of this.frames.toReversed()) {
      for (let scope: Scope | undefined = frame.scope; scope; scope = scope.parent)
        if (scope.serial === serial) return scope;
    }
    return undefined;
  }

  /** Starts a lab's function. Extra arguments are dropped. */
  call({ code, scope }: Closure, args: readonly Value[], resultName?: string, resumes?: PendingCall): Scope {
    if (this.frames.length > LIMITS.callDepth) {
      throw new InputError(
        t('calls may nest at most {0} deep; does {1} call itself forever?', LIMITS.callDepth, code.name),
      );
    }
    const own = this.newScope(code.layout, scope);
    for (let slot = 0; slot < code.parameters.length; slot++) own.values[slot] = args[slot] ?? 0;
    this.frames.push(new Frame(code, own, resultName, resumes));
    return own;
  }

  /** Runs until the host wants to stop (true) or another frame is on top (false). */
  private runFrame(frame: Frame, host: Host): boolean {
    const { stack } = this;
    const { instructions } = frame.code;
    const { guard } = host;
    for (;;) {
      const instruction = instructions[frame.pc++];
      if (instruction === undefined) return true;
      switch (instruction.op) {
        case Op.Statement:
          frame.earlierTick = frame.statementTick;
          frame.statementTick = host.tick + 1;
          if (host.reach('statement', instruction.site)) return true;
          break;
        case Op.Enter:
          if (host.reach('enter', instruction.site)) return true;
          break;
        case Op.Constant:
          stack.push(instruction.data);
          break;
        case Op.Pop:
          stack.pop();
          break;
        case Op.RepeatTwo:
          stack.push(...stack.slice(-2));
          break;
        case Op.Load:
          stack.push(outwards(frame.scope, instruction.depth).values[instruction.count] ?? unset(instruction.data));
          break;
        case Op.Store:
        case Op.Assign: {
          const scope = outwards(frame.scope, instruction.depth);
          if (scope.values[instruction.count] === undefined) unset(instruction.data);
          guard?.changing(scope);
          scope.values[instruction.count] = instruction.op === Op.Assign ? this.pop() : this.top();
          break;
        }
        case Op.Declare:
          frame.scope.values[instruction.count] = this.pop();
          break;
        case Op.LoadByName:
          stack.push(variableByName(instruction.data, frame.scope, host.consoleScope).value);
          break;
        case Op.StoreByName: {
          const { scope, slot } = variableByName(instruction.data, frame.scope, host.consoleScope);
          guard?.changing(scope);
          scope.values[slot] = this.top();
          break;
        }
        case Op.DeclareByName:
          guard?.changing(host.consoleScope);
          declareByName(instruction.data, this.pop(), frame.scope, host.consoleScope);
          break;
        case Op.EnterScope:
          frame.scope = this.newScope(instruction.data, frame.scope);
          guard?.made(frame.scope);
          break;
        case Op.LeaveScope:
          frame.scope = outwards(frame.scope, 1);
          break;
        case Op.MakeList:
          stack.push(stack.splice(stack.length - instruction.count));
          guard?.made(asList(this.top()));
          host.memory.chargeSlots(instruction.count);
          break;
        case Op.MakeClosure:
          stack.push(new Closure(instruction.data, frame.scope));
          host.memory.chargeSlots(frame.scope.values.length, 2);
          break;
        case Op.GetIndex: {
          const index = this.pop();
          stack.push(getIndex(this.pop(), index));
          break;
        }
        case Op.SetIndex: {
          const value = this.pop();
          const index = this.pop();
          guard?.changing(this.top());
          setIndex(this.pop(), index, value);
          stack.push(value);
          break;
        }
        case Op.GetField:
          stack.push(getField(this.pop(), instruction.data));
          break;
        case Op.Unary:
          stack.push(unary(instruction.data, this.pop()));
          break;
        case Op.Binary:
        case Op.BinaryWith: {
          const right = instruction.op === Op.Binary ? this.pop() : instruction.count;
          const result = binary(instruction.data, this.pop(), right);
          stack.push(result);
          if (typeof result === 'string') host.memory.chargeValue(result);
          break;
        }
        case Op.Jump:
          frame.pc = instruction.count;
          break;
        case Op.JumpIfFalse:
          if (!isTrue(this.pop())) frame.pc = instruction.count;
          break;
        case Op.NextItem:
          if (!this.pushNextItem(frame.scope)) frame.pc = instruction.count;
          break;
        case Op.Call: {
          const scope = this.callFunction(instruction.data, instruction.count, instruction.site);
          guard?.made(scope);
          host.memory.chargeSlots(scope.values.length, 0);
          return false;
        }
        case Op.Return:
          return this.leave(frame, host);
        case Op.Prepare: {
          const { data, count, site } = instruction;
          const args = checkedArguments(data, stack, stack.length - count);
          for (let taken = 0; taken < count; taken++) stack.pop();
          const { builtin, handleName, naming } = data;
          if (host.prepare({ builtin, args, site: this.named(site, naming), handleName, resume: undefined }))
            return true;
          break;
        }
        case Op.Perform:
          if (host.perform()) return true;
          if (this.frames[this.frames.length - 1] !== frame) return false;
          break;
        case Op.Expect:
          if (host.expect(instruction.data, stack.splice(instruction.data.operator ? -2 : -1), instruction.site))
            return true;
          break;
        case Op.BeginExpectError:
          host.beginExpectError(instruction.data);
          break;
        case Op.EndExpectError:
          if (host.endExpectError(instruction.site)) return true;
          break;
        case Op.End:
          return host.end(instruction.count > 0 ? this.pop() : undefined, instruction.site);
      }
    }
  }

  private pop(): Value {
    return this.stack.pop() ?? 0;
  }

  private top(): Value {
    return this.stack[this.stack.length - 1] ?? 0;
  }

  private pushNextItem({ values }: Scope): boolean {
    const index = Number(values[1] ?? 0);
    const item = asList(values[0] ?? 0)[index];
    values[1] = index + 1;
    if (item !== undefined) this.stack.push(item);
    return item !== undefined;
  }

  private callFunction({ callee, names, naming }: FunctionCall, count: number, site: Site): Scope {
    let args = this.stack.splice(this.stack.length - count);
    const closure = this.pop();
    if (!(closure instanceof Closure)) {
      throw new InputError(t('{0} cannot be called: it is {1}, not a function', callee, describeValue(closure)));
    }
    const { parameters } = closure.code;
    if (names || count !== parameters.length) {
      const bound = bindArguments(
        callee,
        parameters.map((name) => ({ name })),
        names ?? args.map(() => undefined),
      );
      if (bound.problem) throw new InputError(bound.problem.message);
      const given = args;
      args = bound.indexes.map((index) => given[Number(index)] ?? 0);
    }
    return this.call(closure, args, this.named(site, naming).name);
  }

  private leave(frame: Frame, host: Host): boolean {
    const caller = this.frames.at(-2);
    if (!caller) return host.end(this.pop(), frame.site);
    this.frames.pop();
    if (!frame.resumes) return host.reach('leave', caller.site);
    this.stack.pop();
    // Back to the caller's Perform.
    caller.pc--;
    return host.prepare(frame.resumes);
  }

  private named(site: Site, naming: Naming | undefined): Site {
    if (naming === undefined) return site;
    if (naming.kind === 'returned') return withName(site, this.frames.at(-1)?.resultName);
    const under = this.top();
    const index = Array.isArray(under) ? under.length : typeof under === 'number' ? under : 0;
    const named = naming.sites[index] ?? withName(site, `${naming.list}[${index}]`);
    if (index >= 0 && index < MOST_CACHED_SITES) naming.sites[index] = named;
    return named;
  }
}

function withName({ line, column, source }: Site, name: string | undefined): Site {
  return { line, column, name, source };
}

function outwards(innermost: Scope, depth: number): Scope {
  let scope = innermost;
  for (let left = depth; left > 0; left--) scope = scope.parent ?? scope;
  return scope;
}

function unset(name: string): never {
  throw new InputError(t('{0} is used before its let has run', name));
}
