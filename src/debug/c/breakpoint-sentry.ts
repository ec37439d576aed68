import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { isNewer } from '../../debug-info/find-source';
import type { Address } from '../../machine/memory';
import { CALL_GROUPS } from '../../model/stop-filters';
import { UnknownName } from '../../runtime/interpreter/lookup';
import { describeSite } from '../../student-code/code-file';
import { type MemoryFunction, memoryFunctions, parameterNames } from '../../student-code/functions';
import type { CodeFrame, ResumablePosition, Sentry } from '../../student-code/position';
import type { Breakpoint, Subject } from '../breakpoints/breakpoints';
import { baseName, fileKey } from '../protocol/paths';
import type { CStop } from './c-stop';
import { CodePlaces } from './code-places';
import type { InspectionHost } from './inspection/c-inspection';
import { FrameEvaluator, flawAt } from './inspection/frame-evaluator';
import { SourceFrame } from './inspection/source-frame';

export interface BreakpointHost extends Pick<InspectionHost, 'file' | 'lab' | 'radix'> {
  /** Takes a log message, a warning or a condition's mistake. */
  say(line: string): void;
  /** Whether the calls of this function are at present only parts of a larger request. */
  isBeneathNotice?(called: MemoryFunction): boolean;
}

/** Finds the instructions that the user's breakpoints stand for, and decides whether reaching one stops. */
export class BreakpointSentry implements Sentry<CStop> {
  readonly places: CodePlaces;
  private readonly functions: readonly MemoryFunction[];
  private readonly bound = new WeakMap<Breakpoint, readonly Address[]>();
  private active: readonly Breakpoint[] = [];
  /** The functions that have been entered, and have yet to come to their first statement. */
  private readonly entered = new Set<Address>();
  private readonly outdated = new Set<string>();
  private time = 0;

  constructor(private readonly host: BreakpointHost) {
    this.places = new CodePlaces(host.file);
    this.functions = memoryFunctions(host.file);
  }

  /** Returns the reason if a breakpoint cannot be set. */
  bind(breakpoint: Breakpoint): string | undefined {
    const found = this.find(breakpoint);
    if (typeof found === 'string') return found;
    this.bound.set(breakpoint, found);
    return flawAt(this.host.file, found, breakpoint.trigger);
  }

  use(breakpoints: readonly Breakpoint[]): void {
    this.active = breakpoints;
  }

  /** A function's first statement may be the head of a loop, so its entry is watched too. */
  get addresses(): Address[] {
    return this.active.flatMap((breakpoint) =>
      this.addressesOf(breakpoint).flatMap((address) => [address, this.entryFor(breakpoint, address) ?? address]),
    );
  }

  async see(position: ResumablePosition): Promise<CStop | undefined> {
    const reached = this.reachedAt(position.address);
    if (reached.length === 0) return undefined;
    const { file, lab } = this.host;
    const [, ...callers] = await position.frames();
    const evaluator = new FrameEvaluator(await SourceFrame.innermost(file, position), lab);
    this.time++;
    const hit: Breakpoint[] = [];
    for (const breakpoint of reached) {
      // One request stops once: in malloc, and not again in the dPartitionAlloc that it calls.
      const members = this.members(groupOf(breakpoint.subject));
      const isInner = callers.some(({ symbol }) => members.some((member) => member.symbol.address === symbol?.address));
      if (!isInner && (await this.stops(breakpoint, evaluator))) hit.push(breakpoint);
    }
    const hitBreakpointIds = hit.map(({ id }) => id);
    return hit[0] && { ...(await this.stopFor(hit[0].subject, evaluator, callers[0])), hitBreakpointIds };
  }

  private reachedAt(address: Address): Breakpoint[] {
    const start = this.host.file.functionAt(address)?.address;
    if (address === start) this.entered.add(start);
    const here = this.active.filter((breakpoint) => this.addressesOf(breakpoint).includes(address));
    const entries = here.map((breakpoint) => this.entryFor(breakpoint, address));
    const isNewCall = start !== undefined && entries.includes(start) && this.entered.delete(start);
    return here.filter((_, index) => entries[index] === undefined || isNewCall);
  }

  private entryFor({ subject }: Breakpoint, address: Address): Address | undefined {
    const symbol = subject.kind === 'line' ? undefined : this.host.file.functionAt(address);
    return symbol && this.host.file.firstStatementOf(symbol) === address ? symbol.address : undefined;
  }

  private addressesOf(breakpoint: Breakpoint): readonly Address[] {
    const { host } = this;
    const group = groupOf(breakpoint.subject);
    if (!group) return this.bound.get(breakpoint) ?? [];
    const noticed = this.members(group).filter((member) => !host.isBeneathNotice?.(member));
    return noticed.map(({ symbol }) => host.file.firstStatementOf(symbol));
  }

  /** A condition that cannot be evaluated stops the run, so that the mistake is not missed. */
  private async stops({ trigger, subject }: Breakpoint, evaluator: FrameEvaluator): Promise<boolean> {
    try {
      trigger?.forgetAfter(this.time - 1);
      return (await trigger?.stops(this.time, evaluator, (line) => this.host.say(line))) ?? false;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // A condition such as `size > 0x40` on a whole group does not apply to an allocator that takes no size.
      const isOthers = error instanceof UnknownName && this.functions.flatMap(parameterNames).includes(error.unknown);
      if (isOthers && groupOf(subject)) return false;
      this.host.say(error.message);
      return true;
    }
  }

  private async stopFor(subject: Subject, evaluator: FrameEvaluator, caller: CodeFrame | undefined): Promise<CStop> {
    if (subject.kind === 'line') return { reason: 'breakpoint' };
    const call = await evaluator.callText(this.host.radix());
    const message = caller ? t('{0}, called from {1}', call, describeSite(caller.site)) : call;
    const exception = subject.kind === 'filter' ? { kind: subject.filter, message } : undefined;
    return { reason: 'function breakpoint', description: message, exception, isAtCall: true };
  }

  private members(group: string | undefined): MemoryFunction[] {
    return this.functions.filter(({ builtin }) => builtin.groups?.some((each) => each === group));
  }

  private find(breakpoint: Breakpoint): readonly Address[] | string {
    const { subject } = breakpoint;
    const group = groupOf(subject);
    if (group) {
      const addresses = this.members(group).map(({ symbol }) => this.host.file.firstStatementOf(symbol));
      return addresses.length > 0
        ? addresses
        : t('This kernel has no function whose name is known to belong to the group {0}.', group);
    }
    if (subject.kind === 'function') return this.places.function(subject.name, CALL_GROUPS);
    if (subject.kind === 'filter')
      return t('This check box is for labs. A kernel that runs by itself stops on alloc, free and CPU faults.');
    if (subject.kind !== 'line') return t('Data breakpoints work only on the emulator.');
    const path = subject.source.path ?? '';
    const found = this.places.line(path, subject.asked.line);
    if (this.places.linesOf(path).length > 0) this.warnIfOutdated(fileKey(path));
    if (typeof found === 'string') return found;
    breakpoint.place = { line: found.line, column: 1 };
    return found.addresses;
  }

  private warnIfOutdated(source: string): void {
    if (this.outdated.has(source) || !isNewer(source, this.host.file.path)) return;
    this.outdated.add(source);
    const name = baseName(source);
    this.host.say(
      t('{0} has changed since the kernel was built, so its line numbers may be wrong. Run make, and restart.', name),
    );
  }
}

function groupOf(subject: Subject): string | undefined {
  const name = subject.kind === 'filter' ? subject.filter : subject.kind === 'function' ? subject.name : '';
  return CALL_GROUPS.find((group) => group === name);
}
