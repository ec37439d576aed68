import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { nearest } from '../../language/suggest';
import { isNewer } from '../../debug-info/find-source';
import { type MemoryFunction, parameterNames, plainName, withoutClass } from '../../student-code/functions';
import { takesFrames } from '../../backends/qemu/watch/follower';
import { lineIndex } from '../../student-code/line-index';
import type { Frame, Position } from '../../backends/qemu/watch/position';
import type { Lookout } from '../../backends/qemu/watch/runner';
import { UnknownName } from '../../runtime/interpreter/lookup';
import type { Breakpoint, Subject } from '../breakpoints/breakpoints';
import { baseName, fileKey } from '../protocol/paths';
import { FrameValues } from './frame-values';
import type { KernelRun } from './kernel-run';
import type { KernelStop } from './kernel-stop';
import { siteText } from './mishaps';

const GROUPS = ['alloc', 'free'];

/** Finds the instructions that the user's breakpoints stand for, and decides whether reaching one stops. */
export class KernelBreakpoints implements Lookout<KernelStop> {
  private readonly bound = new WeakMap<Breakpoint, readonly number[]>();
  private active: readonly Breakpoint[] = [];
  private lines: Map<string, Map<number, number[]>> | undefined;
  private readonly outdated = new Set<string>();
  private time = 0;

  constructor(private readonly run: KernelRun) {}

  /** Says why a breakpoint cannot be honoured, if it cannot. */
  bind(breakpoint: Breakpoint): string | undefined {
    const found = this.find(breakpoint);
    if (typeof found === 'string') return found;
    this.bound.set(breakpoint, found);
    return undefined;
  }

  use(breakpoints: readonly Breakpoint[]): void {
    this.active = breakpoints;
  }

  get addresses(): number[] {
    const { follower } = this.run;
    const idle = follower.isMappingPages
      ? follower.functions.filter(takesFrames).map(({ symbol }) => symbol.address)
      : [];
    return this.active.flatMap((breakpoint) =>
      (this.bound.get(breakpoint) ?? []).filter((address) => !(groupOf(breakpoint.subject) && idle.includes(address))),
    );
  }

  async see(position: Position): Promise<KernelStop | undefined> {
    const reached = this.active.filter((breakpoint) => this.bound.get(breakpoint)?.includes(position.registers.eip));
    const [frame, ...callers] = reached.length > 0 ? await position.frames() : [];
    if (!frame) return undefined;
    const values = new FrameValues(this.run, position, frame);
    this.time++;
    const hit: Breakpoint[] = [];
    for (const breakpoint of reached) {
      // One request stops once: in malloc, and not again in the dPartitionAlloc that it calls.
      const members = this.members(groupOf(breakpoint.subject));
      const isInner = callers.some(({ symbol }) => members.some((member) => member.symbol.address === symbol?.address));
      if (!isInner && (await this.stops(breakpoint, values))) hit.push(breakpoint);
    }
    return (
      hit[0] && { ...(await stopFor(hit[0].subject, values, callers[0])), hitBreakpointIds: hit.map(({ id }) => id) }
    );
  }

  /** A condition that cannot be evaluated stops the kernel, so that the mistake is not missed. */
  private async stops({ trigger, subject }: Breakpoint, values: FrameValues): Promise<boolean> {
    const { console, follower } = this.run;
    try {
      return await values.untilKnown((evaluate) => {
        trigger?.forgetAfter(this.time - 1);
        return trigger?.stops(this.time, evaluate, (line) => console.say(line)) ?? false;
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // `size > 0x40` on the whole group is simply not about an allocator that takes no size.
      const isOthers =
        error instanceof UnknownName && follower.functions.flatMap(parameterNames).includes(error.unknown);
      if (isOthers && groupOf(subject)) return false;
      console.say(error.message);
      return true;
    }
  }

  private members(group: string | undefined): MemoryFunction[] {
    return this.run.follower.functions.filter(({ builtin }) => builtin.groups?.some((each) => each === group));
  }

  private find(breakpoint: Breakpoint): readonly number[] | string {
    const { subject } = breakpoint;
    const group = groupOf(subject);
    if (group) {
      const addresses = this.members(group).map(({ symbol }) => symbol.address);
      return addresses.length > 0
        ? addresses
        : t('This kernel has no function of the group {0} that is known by its name.', group);
    }
    if (subject.kind === 'function') return this.findFunction(subject.name);
    if (subject.kind === 'filter')
      return t('This check box is for labs. A kernel that runs by itself stops on alloc, free and CPU faults.');
    return subject.kind === 'line'
      ? this.findLine(breakpoint, subject)
      : t('Data breakpoints work only on the emulator.');
  }

  private findLine(breakpoint: Breakpoint, subject: Extract<Subject, { kind: 'line' }>): readonly number[] | string {
    const file = fileKey(subject.source.path ?? '');
    this.lines ??= new Map([...lineIndex(this.run.kernel)].map(([path, lines]) => [fileKey(path), lines]));
    const lines = this.lines.get(file);
    if (!lines) return t('This file is not part of the kernel, or was compiled without -g.');
    if (!this.outdated.has(file) && isNewer(file, this.run.kernel.path)) {
      this.outdated.add(file);
      this.run.console.say(
        t(
          '{0} has changed since the kernel was built, so its lines may be off. Run make, and restart.',
          baseName(file),
        ),
      );
    }
    const line = [...lines.keys()].reduce(
      (best, each) => (each >= subject.asked.line && each < best ? each : best),
      Infinity,
    );
    if (line < Infinity) breakpoint.place = { line, column: 1 };
    return lines.get(line) ?? t('Nothing runs at or after this line.');
  }

  /** By its name in C, with or without its class, or as it is mangled. */
  private findFunction(name: string): number[] | string {
    const named = this.run.kernel.symbols.flatMap(({ name: mangled, isCode, address }) => {
      const plain = plainName(mangled);
      return isCode ? [{ address, names: [plain, withoutClass(plain), mangled] }] : [];
    });
    const found = named.filter(({ names }) => names.includes(name)).map(({ address }) => address);
    if (found.length > 0) return found;
    const near = nearest(name, [...GROUPS, ...named.flatMap(({ names }) => names)]);
    return near ? t('There is no function {0}. Did you mean {1}?', name, near) : t('There is no function {0}.', name);
  }
}

function groupOf(subject: Subject): string | undefined {
  const name = subject.kind === 'filter' ? subject.filter : subject.kind === 'function' ? subject.name : '';
  return GROUPS.find((group) => group === name);
}

async function stopFor(subject: Subject, values: FrameValues, caller: Frame | undefined): Promise<KernelStop> {
  if (subject.kind === 'line') return { reason: 'breakpoint' };
  const call = await values.callText();
  const message = caller ? t('{0}, called from {1}', call, siteText(caller.site)) : call;
  if (subject.kind !== 'filter') return { reason: 'function breakpoint', description: message };
  return { reason: 'exception', description: subject.filter, exception: { kind: subject.filter, message } };
}
