import type { Site } from '../../../model/allocator-state';
import { BOOT_SITE } from '../../../kernel/core/context';
import type { Address } from '../../../machine/memory';
import { ADDRESS_SPACE } from '../../../translation/page-format';
import { type MemoryFunction, memoryFunctions, parameterNames } from '../../../student-code/functions';
import type { KernelLedger } from '../kernel-ledger';
import { poolName } from '../pool';
import { dPartitionShape, eFPartitionShape } from '../../../student-code/records/shapes';
import type { CodeFrame, Sentry } from '../../../student-code/position';
import type { KernelPosition } from './position';

interface FollowedCall {
  readonly called: MemoryFunction;
  /** Without `this`. */
  readonly args: readonly number[];
  /** The line that called it. For a call through malloc or free, the line that called malloc or free. */
  readonly site: Site;
  readonly frame: CodeFrame;
}

interface FinishedCall extends FollowedCall {
  /** Counted from 1. */
  readonly number: number;
  readonly result: number;
}

/** Following a call takes some milliseconds. So after this many calls without a stop, only Init calls are followed. */
export const MOST_FOLLOWED = 300;
const MOST_KEPT = 1000;
const STACK_NEIGHBOURHOOD = 1024;

const isInit = ({ builtin }: MemoryFunction) => builtin.name.endsWith('Init');
export const takesFrames = ({ builtin }: MemoryFunction) => builtin.name.includes('Physical');

/** Keeps a ledger up to date with the calls that a kernel makes by itself, so that blocks have sizes and lines. */
export class Follower implements Sentry<never, KernelPosition> {
  /** The last calls that have returned. */
  readonly finished: FinishedCall[] = [];
  /** Whether some calls were not followed. */
  hasMissed = false;
  readonly functions: readonly MemoryFunction[];
  private readonly followed: readonly MemoryFunction[];
  private pending: FollowedCall[] = [];
  private allowance = MOST_FOLLOWED;

  constructor(private readonly ledger: KernelLedger) {
    this.functions = memoryFunctions(ledger.kernel);
    // malloc and free only pass the call on.
    this.followed = this.functions.filter(
      (each) => isInit(each) || (each.builtin.groups && each.builtin.kernel !== 'flat'),
    );
  }

  get addresses(): Address[] {
    return [
      ...this.wanted().map(({ symbol }) => symbol.address),
      ...this.pending.flatMap(({ frame }) => frame.returnAddress ?? []),
    ];
  }

  /** allocatePages takes its frames one by one, and a stop at each of those calls would cost too much. */
  get isMappingPages(): boolean {
    return this.pending.some(({ called }) => called.builtin.kernel === 'paged' && !takesFrames(called));
  }

  /** Whether an allocator is in the middle of a change, so that its records may be inconsistent. */
  isMidCall({ address }: KernelPosition): boolean {
    const { kernel } = this.ledger;
    return this.pending.some(
      ({ called: { symbol } }) => address < symbol.address || address > kernel.firstStatementOf(symbol),
    );
  }

  /** The user has stopped the kernel or typed to it, so the next calls are followed again. */
  renew(): void {
    this.allowance = MOST_FOLLOWED;
  }

  async see(position: KernelPosition): Promise<undefined> {
    const { eip, esp, eax } = position.registers;
    const returning = this.pending.find(({ frame }) => frame.returnAddress === eip && frame.base === esp);
    if (returning) {
      this.pending = this.pending.filter((call) => call !== returning);
      await this.finish({ ...returning, number: (this.finished.at(-1)?.number ?? 0) + 1, result: eax }, position);
    }
    const called = this.wanted().find(({ symbol }) => symbol.address === eip);
    if (called) await this.begin(called, position);
    return undefined;
  }

  private wanted(): MemoryFunction[] {
    const { allowance, isMappingPages } = this;
    return this.followed.filter((each) => isInit(each) || (allowance > 0 && !(isMappingPages && takesFrames(each))));
  }

  private async begin(called: MemoryFunction, position: KernelPosition): Promise<void> {
    const frames = await position.frames();
    const [frame] = frames;
    if (frame?.returnAddress === undefined) return;
    const isInner = ({ called: outer, frame: { base } }: FollowedCall) =>
      outer.builtin === called.builtin && base >= frame.base && base < frame.base + STACK_NEIGHBOURHOOD;
    if (this.pending.some(isInner)) return;
    // A new partition lies in a block that we may have missed, and the first call shows which heaps and pools exist.
    if (isInit(called) || this.ledger.allocators.all.length === 0) await this.ledger.catchUp(position.memory);
    const words = await position.arguments(frame, parameterNames(called).length + Number(called.isMethod));
    const { file, line } =
      frames.find(({ symbol }) => !this.functions.some((each) => each.symbol.address === symbol?.address))?.site ?? {};
    const site = file === undefined || line === undefined ? BOOT_SITE : { line, column: 1, source: file };
    this.pending.push({ called, args: words.slice(Number(called.isMethod)), site, frame });
  }

  private async finish(call: FinishedCall, position: KernelPosition): Promise<void> {
    if (this.finished.push(call) > MOST_KEPT) this.finished.shift();
    Object.assign(this.ledger.context, { site: call.site, call: call.number });
    await this.record(call, position);
    if (isInit(call.called) || --this.allowance !== 0) return;
    // Forget the blocks: one that is freed and allocated again while we do not follow would keep the wrong line.
    for (const { blocks } of this.ledger.allocators.all) blocks.forget(0, ADDRESS_SPACE);
    this.hasMissed = true;
  }

  private async record({ called: { builtin }, args, result }: FinishedCall, { memory }: KernelPosition): Promise<void> {
    const { ledger } = this;
    const [first = 0, second = 0, third = 0] = args;
    const isFree = builtin.groups?.includes('free');
    if (result === 0 && !isFree) return;
    if (builtin.kernel === 'paged') {
      const pool = ledger.pools.find(({ id }) => id === poolName(builtin.name, first));
      if (isFree) pool?.returned(second, third);
      else if (second > 0) pool?.served(result, second);
    } else if (builtin.name === 'dPartitionInit') {
      ledger.add(dPartitionShape((await ledger.layouts).dPartition, result, first, second));
    } else if (builtin.name === 'eFPartitionInit') {
      const blocks = { handle: result, start: first, perSize: second, n: third };
      const { eFPartition } = await ledger.layouts;
      ledger.add(await memory.decode((bytes) => eFPartitionShape(eFPartition, bytes, blocks, second * third)));
    } else {
      const partition = ledger.partitionWith(first);
      if (isFree) partition?.returned(second);
      else await partition?.served(memory, result, partition.shape.perSize ?? second);
    }
  }
}
