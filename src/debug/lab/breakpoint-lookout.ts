import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { Decision } from '../../kernel/core/decision';
import { BUILTINS } from '../../language/catalogue';
import type { Builtin } from '../../language/catalogue/declaration';
import { argumentsByName, formatCall } from '../../runtime/interpreter/call';
import type { FunctionCode } from '../../runtime/compiler/code';
import { ScriptPlan } from '../../runtime/interpreter/plan';
import type { History } from '../../history/history';
import { timeOf, type Lookout } from '../../history/moment';
import { UnknownName } from '../../runtime/interpreter/lookup';
import { peek } from '../../runtime/interpreter/peek';
import { Scope, type Value } from '../../runtime/values/value';
import type { CodeFile } from '../../student-code/code-file';
import { type CodeStep, isCodeStep } from '../../student-code/code-step';
import type { Breakpoint } from '../breakpoints/breakpoints';
import { labEvaluator } from '../breakpoints/lab-language';
import type { PromptEvaluator } from '../breakpoints/trigger';
import { FrameEvaluator } from '../c/inspection/frame-evaluator';
import { SourceFrame } from '../c/inspection/source-frame';
import { CodeBreakpoints } from './code/code-breakpoints';
import { labAccess } from './code/code-handlers';
import { readDataId } from './data-id';
import { dataSensors, watchSensor, type Sensor } from './sensors';
import { innerSource } from './sources';
import type { Stop } from './stop';

/** A breakpoint that has been reached, before its trigger has decided whether to stop. */
interface Reached {
  readonly breakpoint: Breakpoint;
  readonly stop: Stop;
  /** Set on a line of C, where its condition is C. */
  readonly step?: CodeStep;
  /** What its condition sees besides the lab's variables. */
  readonly extra?: Readonly<Record<string, Value | undefined>>;
}

interface Armed {
  readonly sensor: Sensor;
  readonly breakpoint: Breakpoint;
}

const NOTHING: readonly never[] = [];

/** Finds where the user's breakpoints stop a run, whichever way it is going. */
export class BreakpointLookout implements Lookout<Stop> {
  /** Takes log messages; unset while going backwards. */
  log: ((line: string) => void) | undefined;

  readonly inCode: CodeBreakpoints | undefined;
  private byLine = new Map<number, Breakpoint[]>();
  private byName = new Map<string, Breakpoint[]>();
  private byFilter = new Map<string, Breakpoint[]>();
  private sensors: Armed[] = [];
  /**
   * Only these are asked inside a call. Continuing from there replays the call, so the other sensors would see it
   * twice.
   */
  private writeSensors: Armed[] = [];
  private listens = false;

  /** The last line of C that was seen, and the last call that went wrong on one. */
  private step: CodeStep | undefined;
  private faultTick = -1;

  constructor(
    private readonly history: History,
    private readonly file?: CodeFile,
  ) {
    this.inCode = file && new CodeBreakpoints(file);
  }

  use(all: readonly Breakpoint[]): void {
    const breakpoints = all.filter((each) => !this.inCode?.owns(each));
    this.inCode?.use(all.filter((each) => !breakpoints.includes(each)));
    this.byLine = groupBy(breakpoints, ({ place }) => place?.line);
    this.byName = groupBy(breakpoints, ({ subject }) => (subject.kind === 'function' ? subject.name : undefined));
    this.byFilter = groupBy(breakpoints, ({ subject }) => (subject.kind === 'filter' ? subject.filter : undefined));
    this.sensors = breakpoints.flatMap((breakpoint) =>
      this.sensorsOf(breakpoint).map((sensor) => ({ sensor, breakpoint })),
    );
    this.writeSensors = this.sensors.filter(({ sensor }) => 'onWrite' in sensor);
    this.listens =
      this.file !== undefined ||
      this.writeSensors.length > 0 ||
      breakpoints.some((each) => sourceKey(each) !== undefined);
  }

  readonly begin = (): void => {
    for (const { sensor } of this.sensors) sensor.reset();
  };

  readonly hears = (): boolean => this.listens;

  readonly onWrite = (address: number, length: number): void => {
    for (const { sensor } of this.writeSensors) sensor.onWrite?.(address, length);
  };

  readonly atPoint = (): Stop | undefined => {
    const { execution } = this.history;
    const sensed = sense(this.sensors);
    if (execution.unseen) return undefined;
    const bug = execution.kind === 'unmet' && execution.incidents.find(({ filter }) => filter === 'kernel-bug');
    if (bug && execution.tick !== this.faultTick + 1) return exceptionStop(bug.kind, bug.say);
    const reached = this.reachedAtPoint();
    return reached.length + sensed.length > 0 ? this.judge([...reached, ...sensed]) : undefined;
  };

  readonly atDecision = (decision: Decision): Stop | undefined => {
    if (isCodeStep(decision)) return this.atCodeStep(decision);
    const { listing, kind, variables } = decision;
    const reached = [...this.onLine(listing.name, listing.lines[kind] ?? 0, 1), ...sense(this.writeSensors)];
    if (reached.length === 0 || this.history.execution.unseen) return undefined;
    return this.judge(reached.map((each) => ({ ...each, extra: variables })));
  };

  private atCodeStep(step: CodeStep): Stop | undefined {
    const { execution } = this.history;
    this.step = step;
    const sensed = sense(this.writeSensors);
    const here = this.inCode?.reachedAt(step) ?? NOTHING;
    if ((here.length === 0 && sensed.length === 0 && !step.bug) || execution.unseen) return undefined;
    if (step.bug) {
      const { kind, message } = step.bug;
      this.faultTick = execution.tick;
      return exceptionStop(kind, () => message);
    }
    const reached = here.map((breakpoint): Reached => {
      return {
        breakpoint,
        stop: { reason: breakpoint.subject.kind === 'line' ? 'breakpoint' : 'function breakpoint' },
      };
    });
    return this.judge([...reached, ...sensed].map((each) => ({ ...each, step })));
  }

  private reachedAtPoint(): readonly Reached[] {
    const { kind, site, pending, incidents, thread } = this.history.execution;
    switch (kind) {
      case 'statement':
        return this.onLine(site.source, site.line, site.column);
      case 'enter':
        return this.named(thread.frames.at(-1)?.code.name ?? '');
      case 'call':
        return pending && !pending.resume && this.byName.size + this.byFilter.size > 0
          ? this.beforeCall(pending.builtin)
          : NOTHING;
      case 'return':
      case 'unmet':
        // What was typed at the prompt shows its own error right there.
        if (incidents.length === 0 || site.source === 'console') return NOTHING;
        return incidents.flatMap(({ filter, kind: what, say }) => this.filtered(filter, what, say));
      default:
        return NOTHING;
    }
  }

  private onLine(source: string | undefined, line: number, column: number): readonly Reached[] {
    const here = this.byLine.get(line)?.filter((each) => each.place?.column === column && sourceKey(each) === source);
    return here?.map((breakpoint) => ({ breakpoint, stop: { reason: 'breakpoint' } })) ?? NOTHING;
  }

  private beforeCall({ name, groups = NOTHING }: Builtin): readonly Reached[] {
    let reached = this.named(name);
    for (const group of groups) {
      if (group !== name && this.byName.has(group)) reached = [...reached, ...this.named(group)];
      if (this.byFilter.has(group)) reached = [...reached, ...this.filtered(group, group, () => this.callText())];
    }
    return reached;
  }

  private named(name: string): readonly Reached[] {
    return (
      this.byName.get(name)?.map((breakpoint) => ({ breakpoint, stop: { reason: 'function breakpoint' } })) ?? NOTHING
    );
  }

  private filtered(filter: string, kind: string, say: () => string): readonly Reached[] {
    return (
      this.byFilter
        .get(filter)
        ?.map((breakpoint) => ({ breakpoint, stop: filterStop(filter, kind, say), extra: { kind } })) ?? NOTHING
    );
  }

  private judge(reached: readonly Reached[]): Stop | undefined {
    const hit = reached.filter((each) => this.stops(each));
    const ids = hit.flatMap(({ breakpoint: { id, subject } }) => (subject.kind === 'watch' ? [] : [id]));
    return hit[0] && { ...hit[0].stop, hitBreakpointIds: [...new Set(ids)] };
  }

  /** A condition that cannot be evaluated stops the run, so that the mistake is not missed. */
  private stops({ breakpoint, extra, step }: Reached): boolean {
    try {
      return (
        breakpoint.trigger?.stops(
          timeOf(this.history.moment),
          this.evaluatorAt(step) ?? labEvaluator((code) => this.evaluate(code, extra)),
          this.log,
        ) ?? false
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // A condition such as `size > 0x40` on a whole group does not apply to an allocator that takes no size.
      if (error instanceof UnknownName && breakpoint.subject.kind !== 'line' && isParameter(error.unknown))
        return false;
      this.log?.(error.message);
      return true;
    }
  }

  /** A machine that can be replayed answers at once. */
  private evaluatorAt(step: CodeStep | undefined): PromptEvaluator | undefined {
    if (!step || !this.file) return undefined;
    const frame = SourceFrame.innermost(this.file, step.position) as SourceFrame;
    return new FrameEvaluator(frame, () => labAccess(this.history)) as PromptEvaluator;
  }

  private evaluate(code: FunctionCode, extra: Reached['extra']): Value {
    const { execution } = this.history;
    const { kind, pending, thread, plan } = execution;
    const own = plan instanceof ScriptPlan ? Scope.of(plan.script.variables()) : thread.frames.at(-1)?.scope;
    const args = pending && (kind === 'call' || kind === 'return') ? argumentsByName(pending) : {};
    const value = peek(execution, code, Scope.of({ ...args, ...extra }, own));
    if (!(value instanceof Promise)) return value ?? false;
    value.catch(() => undefined);
    throw new InputError(t("a condition cannot read a real kernel's memory"));
  }

  private callText(): string {
    const { pending } = this.history.execution;
    return pending ? formatCall(pending) : '';
  }

  private sensorsOf({ subject }: Breakpoint): Sensor[] {
    const { replayable, execution } = this.history;
    if (!replayable) return [];
    if (subject.kind === 'watch') return [watchSensor(subject.watch, replayable)];
    const watched = subject.kind === 'data' && readDataId(subject.dataId);
    if (!watched) return [];
    const { during } = watched;
    const exists = () =>
      !during || (execution.tick === during.tick && (this.step?.activations().includes(during.activation) ?? false));
    return dataSensors(watched, execution, replayable, exists);
  }
}

function sense(sensors: readonly Armed[]): readonly Reached[] {
  if (sensors.length === 0) return NOTHING;
  return sensors.flatMap(({ sensor, breakpoint }): Reached[] => {
    const description = sensor.poll();
    return description === undefined
      ? []
      : [{ breakpoint, stop: { reason: 'data breakpoint', description, cause: description } }];
  });
}

function exceptionStop(kind: string, say: () => string): Stop {
  return { reason: 'exception', description: kind, exception: { kind, message: say() } };
}

/** Only an error is shown as an exception. A correct call or a page fault stops like a breakpoint. */
function filterStop(filter: string, kind: string, say: () => string): Stop {
  const stop = exceptionStop(kind, say);
  if (filter === 'memory-error' || filter === 'expect') return stop;
  if (filter === 'alloc' || filter === 'free') return { ...stop, reason: 'function breakpoint' };
  return { ...stop, reason: 'breakpoint', cause: stop.exception?.message };
}

function sourceKey({ subject }: Breakpoint): string | undefined {
  return subject.kind === 'line' ? innerSource(subject.source.sourceReference)?.key : undefined;
}

function isParameter(name: string): boolean {
  return [...BUILTINS.values()].some(
    ({ groups, parameters }) => groups && parameters.some((each) => each.name === name),
  );
}

function groupBy<Key>(
  breakpoints: readonly Breakpoint[],
  keyOf: (each: Breakpoint) => Key | undefined,
): Map<Key, Breakpoint[]> {
  const groups = new Map<Key, Breakpoint[]>();
  for (const breakpoint of breakpoints) {
    const key = keyOf(breakpoint);
    if (key !== undefined) groups.set(key, [...(groups.get(key) ?? []), breakpoint]);
  }
  return groups;
}
