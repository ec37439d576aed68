import { t } from '../../base/messages';
import type { PagerState } from '../../model/paging-state';
import type { CallContext } from '../core/context';
import { Frames, type FramesOptions } from '../replacement/frames';
import type { PagePast } from '../replacement/policy';
import { invalid } from './checks';

/** A row of the frame table that a problem starts from. */
export interface GivenPage extends PagePast {
  readonly page: number;
  readonly frame: number;
  /** When it was loaded, and when it was last referenced. */
  readonly loaded?: number;
  readonly referenced?: number;
  readonly used: boolean;
  readonly dirty: boolean;
}

export interface PoolOptions extends Omit<FramesOptions, 'frames'> {
  /** How many there are, or their numbers. Without it, there are only those of the given pages. */
  readonly frames?: number | readonly number[];
  /** The frame that a clock's hand starts at. */
  readonly hand?: number;
}

type Dated = GivenPage & { readonly loaded: number };

/** How many empty frames a view is told the numbers of. */
const NAMED_EMPTY_FRAMES = 64;

/**
 * The frames of a problem under their policy. The policy knows them by slots, in the order of their loading, which is
 * also a clock's circle. The given pages may come in any order, so the slots are assigned at the first access.
 */
export class FramePool {
  /** Told when the policy clears a page's use bit. */
  onUseCleared: ((page: number) => void) | undefined = undefined;
  /** By page, and by frame. */
  private readonly given = new Map<number, Dated>();
  private readonly taken = new Map<number, Dated>();
  private readonly listed: ReadonlySet<number> | undefined;
  private latest = 0;
  private slots: Frames | undefined = undefined;
  /** The frame of each slot. */
  private numbers: number[] = [];
  /** How far the search for an empty frame has come. */
  private searched = 0;

  constructor(
    private readonly context: CallContext,
    private readonly options: PoolOptions,
    private readonly write: (value: number) => string,
  ) {
    const { frames, policy } = options;
    if (policy === 'opt')
      throw invalid(t('opt must know the future references, and a running machine does not know them: use simulate'));
    this.listed = typeof frames === 'object' ? new Set(frames) : undefined;
    if (typeof frames === 'object' && this.listed?.size !== frames.length)
      throw invalid(t('the list frames has the same frame twice'));
    // This refuses bad options now, and not at the first access.
    new Frames(context, { ...options, frames: frames === undefined ? 1 : this.capacity, small: true });
  }

  get capacity(): number {
    const { frames = this.given.size } = this.options;
    return typeof frames === 'number' ? frames : frames.length;
  }

  add(row: GivenPage): void {
    const { page, frame, loaded = this.latest + 1 } = row;
    const problem = this.problemWith(page, frame);
    if (problem) throw invalid(problem);
    const earlier = this.given.get(page);
    if (earlier) this.taken.delete(earlier.frame);
    const dated = Object.freeze({ ...row, loaded });
    this.given.set(page, dated);
    this.taken.set(frame, dated);
    this.latest = Math.max(this.latest, loaded, row.referenced ?? 0);
  }

  /** The policy's frames. After the first call of this, no more pages can be given. */
  start(): Frames {
    if (this.slots) return this.slots;
    const { hand } = this.options;
    if (this.capacity === 0)
      throw invalid(t('the option replace has no frames to use: map some pages first, or give the option frames'));
    if (hand !== undefined && !this.taken.has(hand))
      throw invalid(t('the hand must start at a frame that holds a page, but frame {0} holds none', this.write(hand)));
    const slots = this.dealSlots(this.numbers);
    slots.table.onUseCleared = (slot) => this.onUseCleared?.(slots.table.pageIn(slot));
    return (this.slots = slots);
  }

  /** A slot gets its frame when it is first used. */
  frameIn(slot: number): number {
    while (slot >= this.numbers.length) {
      const frame = this.candidate(this.searched++);
      if (!this.taken.has(frame)) this.numbers.push(frame);
    }
    return this.numbers[slot] ?? 0;
  }

  describe(): Omit<PagerState, 'tlb' | 'swap' | 'counts'> {
    const { capacity } = this;
    if (capacity === 0) return { policy: this.options.policy, capacity, frames: [], numbers: [] };
    const numbers = [...this.numbers];
    const slots = this.slots ?? this.dealSlots(numbers);
    const named = Math.min(capacity, numbers.length + NAMED_EMPTY_FRAMES);
    for (let at = this.searched; numbers.length < named; at++) {
      if (!this.taken.has(this.candidate(at))) numbers.push(this.candidate(at));
    }
    return { ...slots.describe(), numbers };
  }

  private candidate(position: number): number {
    const { frames } = this.options;
    return typeof frames === 'object' ? (frames[position] ?? 0) : position;
  }

  private problemWith(page: number, frame: number): string | undefined {
    const { write } = this;
    if (this.slots)
      return t(
        'with the option replace, call mapPage only before the first translate; after that, the policy places the pages',
      );
    const holder = this.taken.get(frame)?.page ?? page;
    if (holder !== page) return t('frame {0} holds page {1} already', write(frame), write(holder));
    if (this.listed?.has(frame) === false)
      return t('frame {0} is not in the list that was given as frames', write(frame));
    const full = this.options.frames !== undefined && !this.given.has(page) && this.given.size >= this.capacity;
    return full ? t('there is no frame left for page {0}: frames is {1}', write(page), this.capacity) : undefined;
  }

  /** Adds each slot's frame to `numbers`. */
  private dealSlots(numbers: number[]): Frames {
    const slots = new Frames(this.context, { ...this.options, frames: this.capacity });
    slots.table.numbers = numbers;
    const rows = [...this.given.values()].sort((one, other) => one.loaded - other.loaded);
    for (const { page, frame, used, dirty } of rows) {
      slots.edit(slots.load(page, dirty), used, dirty);
      numbers.push(frame);
    }
    const lastUse = ({ loaded, referenced = loaded }: Dated) => referenced;
    rows.sort((one, other) => lastUse(one) - lastUse(other));
    for (const row of rows) slots.recall(slots.table.find(row.page), row);
    slots.pointHandAt(Math.max(0, numbers.indexOf(this.options.hand ?? -1)));
    return slots;
  }
}
