/** The two plans that an execution can follow. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { Random } from '../../base/random';
import type { Site } from '../../model/allocator-state';
import type { FunctionCode, Program } from '../compiler/code';
import type { Execution, Plan } from './execution';
import { Frame } from './frame';
import type { Operation, Script } from '../scripts/script';

/** Without tests, the top level once. With tests, for each: a fresh machine, the top level, the test. */
export class LabPlan implements Plan {
  private readonly tests: readonly FunctionCode[];
  private index = 0;
  private errorsBefore = 0;

  /** `only` picks tests by name. */
  constructor(
    readonly program: Program,
    only?: readonly string[],
  ) {
    this.tests = Object.freeze(program.tests.filter(({ name }) => !only || only.includes(name)));
    if (only && this.tests.length === 0) throw new InputError(t('there is no test named {0}', only.join(', ')));
  }

  /** The test that is running, or being set up. */
  get test(): FunctionCode | undefined {
    return this.tests[this.index];
  }

  advance(execution: Execution): void {
    if (execution.thread.frames.length === 0) this.begin(execution);
    execution.thread.run(execution);
  }

  frameEnded(execution: Execution, site: Site): void {
    const { test } = this;
    const { frames } = execution.thread;
    const [frame] = frames;
    if (test && frame?.code === this.program.main) {
      frames[0] = new Frame(test, execution.thread.newScope(test.layout, frame.scope));
    } else {
      this.finish(execution, site);
    }
  }

  finish(execution: Execution, site: Site): void {
    const { test } = this;
    if (test) execution.listener.testEnded?.(test, execution.verdicts.errors === this.errorsBefore);
    if (this.index + 1 >= this.tests.length) {
      execution.reach('end', site);
      return;
    }
    this.index++;
    execution.thread.frames.length = 0;
    execution.random = new Random();
    const resetting = execution.target.reset();
    if (resetting) execution.await(resetting, () => undefined);
  }

  private begin(execution: Execution): void {
    const { main } = this.program;
    this.errorsBefore = execution.verdicts.errors;
    execution.verdicts.allowed.clear();
    execution.thread.frames.push(new Frame(main, execution.thread.newScope(main.layout, undefined)));
    if (this.test) execution.listener.testStarted?.(this.test);
  }
}

/** Each operation has the three points of a one-call statement. */
export class ScriptPlan implements Plan {
  private operation: Operation | undefined = undefined;

  constructor(readonly script: Script) {}

  advance(execution: Execution): void {
    const { operation, script } = this;
    if (operation && execution.kind === 'statement') {
      const { builtin, args } = operation;
      execution.prepare({ builtin, args, site: execution.site, handleName: undefined, resume: undefined });
    } else if (execution.kind === 'call') {
      execution.perform(() => script.perform());
    } else {
      this.readOn(execution);
    }
  }

  finish(execution: Execution, site: Site): void {
    execution.deliverNotices(site);
    execution.reach('end', site);
  }

  private readOn(execution: Execution): void {
    execution.thread.stack.pop();
    execution.context.observer = undefined;
    if (execution.kind === 'start') this.script.start();
    this.operation = this.script.next();
    if (!this.operation) {
      this.script.finish();
      return this.finish(execution, execution.site);
    }
    const site = { line: this.operation.line, column: 1, name: this.operation.name, source: undefined };
    execution.deliverNotices(site);
    execution.reach('statement', site);
  }
}
