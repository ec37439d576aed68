import { t } from '../../base/messages';
import type { PagerState, PolicyName } from '../../model/paging-state';
import { Refusal, type CallContext } from '../core/context';
import { Aging } from './aging';
import { Clock } from './clock';
import { EnhancedClock } from './enhanced-clock';
import { Fifo } from './fifo';
import { FrameTable } from './frame-table';
import { Lfu } from './lfu';
import { Lru, Mru } from './lru';
import { Opt, type Future } from './opt';
import type { Policy } from './policy';
import { RandomChoice } from './random';

export interface FramesOptions {
  readonly frames: number;
  readonly policy: PolicyName;
  /** Whether loading a page sets its use bit; it does unless this is false. */
  readonly useOnLoad?: boolean;
  /** What `opt` needs. */
  readonly future?: Future;
  /** Whether messages give page numbers in hexadecimal. */
  readonly hexPages?: boolean;
}

const WITHOUT_FUTURE = {
  fifo: Fifo,
  lru: Lru,
  mru: Mru,
  random: RandomChoice,
  clock: Clock,
  'enhanced-clock': EnhancedClock,
  aging: Aging,
  lfu: Lfu,
};

/** A fixed number of frames under one policy. Simulations and the live pager are both built on it. */
export class Frames {
  readonly table: FrameTable;
  private readonly policy: Policy;
  private readonly policyName: PolicyName;
  private readonly useOnLoad: boolean;

  constructor(context: CallContext, { frames, policy, useOnLoad = true, future, hexPages = false }: FramesOptions) {
    if (frames < 1) throw new Refusal('invalid-argument', t('there must be at least 1 frame, not {0}', frames));
    this.table = new FrameTable(frames, hexPages);
    this.policyName = policy;
    this.useOnLoad = useOnLoad;
    if (policy !== 'opt') this.policy = new WITHOUT_FUTURE[policy](context, this.table);
    else if (future) this.policy = new Opt(context, this.table, future);
    else throw new Refusal('invalid-argument', t('opt needs the future: use simulate, or framesInit with future:'));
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
      used: table.isUsed(index),
      dirty: table.isDirty(index),
      detail: policy.detail?.(index),
    }));
    return { policy: this.policyName, capacity: table.capacity, frames, ...policy.describe?.() };
  }
}
