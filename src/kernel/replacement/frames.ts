import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { PolicyName } from '../../base/policies';
import type { PagerState } from '../../model/paging-state';
import { Refusal, type CallContext } from '../core/context';
import { Aging } from './aging';
import { Clock } from './clock';
import { NONE } from './constants';
import { EnhancedClock } from './enhanced-clock';
import { Fifo } from './fifo';
import { FrameTable } from './frame-table';
import { Lfu, Mfu } from './lfu';
import { Lru, Mru } from './lru';
import { Nru } from './nru';
import { Opt, type Future } from './opt';
import type { PagePast, Policy } from './policy';
import { RandomChoice } from './random';
import { WorkingSet } from './working-set';

export interface FramesOptions {
  readonly frames: number;
  readonly policy: PolicyName;
  /** Whether loading a page sets its use bit; it does unless this is false. */
  readonly useOnLoad?: boolean;
  /** What `opt` needs. */
  readonly future?: Future;
  /** Whether messages give page numbers in hexadecimal. */
  readonly hexPages?: boolean;
  /** What messages and views call a page, where a trace has names for them. */
  readonly pageName?: (page: number) => string;
  /** How many references a working set looks back; `frames` unless given. */
  readonly window?: number;
  /** There is no timer, so a tick comes after this many references. By default, the number of frames. 0 means never. */
  readonly tickEvery?: number;
  /** Saves memory when there are many Frames objects, such as the sets of a TLB. */
  readonly small?: boolean;
}

const WITHOUT_OPTIONS = {
  fifo: Fifo,
  lru: Lru,
  mru: Mru,
  random: RandomChoice,
  clock: Clock,
  'enhanced-clock': EnhancedClock,
  aging: Aging,
  lfu: Lfu,
  mfu: Mfu,
  nru: Nru,
};

function newPolicy(context: CallContext, table: FrameTable, options: FramesOptions): Policy {
  const { policy, future, frames, window = frames } = options;
  if (policy === 'working-set') return new WorkingSet(context, table, window);
  if (policy !== 'opt') return new WITHOUT_OPTIONS[policy](context, table);
  if (future) return new Opt(context, table, future);
  throw new Refusal(
    'invalid-argument',
    t('opt must know the future references: use simulate, or give them to framesInit as future:'),
  );
}

function problemWith({ frames, window = 1, tickEvery = 0 }: FramesOptions): string | undefined {
  if (window < 1) return t('the window must be at least 1, not {0}', window);
  if (frames < 1) return t('there must be at least 1 frame, not {0}', frames);
  return tickEvery < 0 ? t('{0} cannot be negative, but is {1}', 'tickEvery', tickEvery) : undefined;
}

/** A number of frames under one policy. Simulations, the live pager, `mmuInit` and the TLB's sets are built on it. */
export class Frames {
  readonly table: FrameTable;
  private readonly policy: Policy;
  private readonly policyName: PolicyName;
  private readonly useOnLoad: boolean;
  private readonly named: boolean;
  private readonly tickEvery: number | undefined;
  /** The references that are left before the next tick. It never reaches 0 where no tick is to come. */
  private untilTick: number;

  constructor(context: CallContext, options: FramesOptions) {
    const { frames, policy, useOnLoad = true, hexPages = false, tickEvery, small = false } = options;
    const problem = problemWith(options);
    if (problem) throw new Refusal('invalid-argument', problem);
    this.table = new FrameTable(frames, options.pageName ?? (hexPages ? hex : String), small);
    this.named = options.pageName !== undefined;
    this.policyName = policy;
    this.useOnLoad = useOnLoad;
    this.policy = newPolicy(context, this.table, options);
    this.tickEvery = tickEvery;
    this.untilTick = this.policy.tick ? (tickEvery ?? frames) : 0;
  }

  get full(): boolean {
    return this.table.count >= this.table.capacity;
  }

  hit(frame: number, write: boolean): void {
    this.table.mark(frame, true, write);
    this.policy.hit?.(frame);
  }

  /** Puts `page` in an empty frame, and returns that frame. */
  load(page: number, write: boolean): number {
    const frame = this.table.add(page);
    this.table.mark(frame, this.useOnLoad, write);
    this.policy.loaded?.(frame);
    return frame;
  }

  /** Puts `page` in the place of the victim. */
  replace(frame: number, page: number, write: boolean): void {
    this.policy.removed?.(frame);
    this.table.replace(frame, page);
    this.table.mark(frame, this.useOnLoad, write);
    this.policy.loaded?.(frame);
  }

  /** Ends a reference, after its `hit` or its `load`. */
  referenced(): void {
    this.policy.referenced?.();
    if (this.untilTick === 0 || --this.untilTick > 0) return;
    this.untilTick = this.tickEvery ?? this.table.capacity;
    this.policy.tick?.();
  }

  /** A tick that the lab asks for. Only aging and nru use it. */
  tick(): void {
    if (this.policy.tick && this.tickEvery === undefined) {
      const message = t(
        'these frames get their ticks automatically; to call tick yourself, set them up with tickEvery: 0',
      );
      throw new Refusal('invalid-argument', message);
    }
    this.policy.tick?.();
  }

  /** A frame whose page has left the working set and must go now, or NONE. Ask after each reference. */
  expired(): number {
    return this.policy.expired?.() ?? NONE;
  }

  /** Tells the policy a page's past. The pages must come in the order of their last reference. */
  recall(frame: number, past: PagePast): void {
    this.policy.recall?.(frame, past);
  }

  pointHandAt(frame: number): void {
    if (this.policy.hand !== undefined) this.policy.hand = frame;
  }

  /** The frames in use: the next victim first, where the policy keeps a queue. */
  inOrder(): readonly number[] {
    return this.policy.describe?.().queue ?? this.table.occupied();
  }

  /** Aging's counter of each frame in use. */
  counters(): number[] | undefined {
    const { policy } = this;
    return policy.counter && this.table.occupied().map((frame) => policy.counter?.(frame) ?? 0);
  }

  victim(): number {
    return this.policy.victim();
  }

  remove(frame: number): void {
    this.policy.removed?.(frame);
    this.table.remove(frame);
  }

  /** Takes over the bits that a lab wrote into a PTE. A dirty page stays dirty, so that no write is lost. */
  edit(frame: number, used: boolean, dirty: boolean): void {
    if (!used) this.table.clearUse(frame);
    this.table.mark(frame, used, dirty);
    this.policy.edited?.(frame);
  }

  describe(): Omit<PagerState, 'tlb' | 'swap' | 'counts'> {
    const { table, policy } = this;
    const frames = table.occupied().map((index) => ({
      index,
      page: table.pageIn(index),
      ...(this.named && { name: table.nameOf(table.pageIn(index)) }),
      used: table.isUsed(index),
      dirty: table.isDirty(index),
      detail: policy.detail?.(index),
    }));
    return { policy: this.policyName, capacity: table.capacity, frames, ...policy.describe?.() };
  }
}
