import { DIRTY, NONE, OCCUPIED, USED } from './constants';
import { withRoom } from './grow';
import { PageIndex } from './page-index';

/** The page that each frame holds, with its use bit and its dirty bit. Frames are numbered from 0. */
export class FrameTable {
  /** One past the highest frame that has ever held a page. */
  extent = 0;
  /** Called when a policy clears a use bit, so that the pager can also clear the use bit in the page table. */
  onUseCleared: ((frame: number) => void) | undefined = undefined;

  /** The number to show for each frame, if a textbook problem gives its own frame numbers. */
  numbers: readonly number[] | undefined = undefined;

  private readonly index: PageIndex;
  private bits = new Uint8Array(0);
  /** The emptied frames below `extent`, as a stack that is linked through `emptiedBefore`. */
  private emptied = NONE;
  private emptiedBefore = new Int32Array(0);

  constructor(
    public capacity: number,
    private readonly pageName: (page: number) => string,
    small: boolean,
  ) {
    this.index = small ? new PageIndex(2) : new PageIndex();
  }

  /** How many frames hold a page. */
  get count(): number {
    return this.index.count;
  }

  /** The frame that holds `page`, or NONE. */
  find(page: number): number {
    return this.index.find(page);
  }

  pageIn(frame: number): number {
    return this.index.pageIn(frame);
  }

  /** A page number as the student wrote it. */
  nameOf(page: number): string {
    return this.pageName(page);
  }

  frameName(frame: number): string {
    return this.numbers ? this.nameOf(this.numbers[frame] ?? frame) : String(frame);
  }

  /** The frames that hold a page, in order. */
  occupied(): number[] {
    const frames: number[] = [];
    for (let frame = 0; frame < this.extent; frame++) if (this.isOccupied(frame)) frames.push(frame);
    return frames;
  }

  /** The frame to which a clock's hand moves next. */
  after(frame: number): number {
    return frame + 1 < this.extent ? frame + 1 : 0;
  }

  isOccupied(frame: number): boolean {
    return ((this.bits[frame] ?? 0) & OCCUPIED) !== 0;
  }

  isUsed(frame: number): boolean {
    return ((this.bits[frame] ?? 0) & USED) !== 0;
  }

  isDirty(frame: number): boolean {
    return ((this.bits[frame] ?? 0) & DIRTY) !== 0;
  }

  /** Sets the bits that are true, and leaves the others. */
  mark(frame: number, used: boolean, dirty: boolean): void {
    this.bits[frame] = (this.bits[frame] ?? 0) | (used ? USED : 0) | (dirty ? DIRTY : 0);
  }

  clearUse(frame: number): void {
    if (!this.isUsed(frame)) return;
    this.bits[frame] = (this.bits[frame] ?? 0) & ~USED;
    this.onUseCleared?.(frame);
  }

  /** Puts `page` in the frame that was emptied last, or else in a new one. */
  add(page: number): number {
    if (this.emptied === NONE) this.extend();
    const frame = this.emptied;
    this.emptied = this.emptiedBefore[frame] ?? NONE;
    this.bits[frame] = OCCUPIED;
    this.index.add(page, frame);
    return frame;
  }

  replace(frame: number, page: number): void {
    this.bits[frame] = OCCUPIED;
    this.index.replace(frame, page);
  }

  remove(frame: number): void {
    this.index.remove(frame);
    this.bits[frame] = 0;
    this.emptiedBefore[frame] = this.emptied;
    this.emptied = frame;
  }

  private extend(): void {
    this.emptied = this.extent++;
    this.bits = withRoom(this.bits, this.emptied);
    this.emptiedBefore = withRoom(this.emptiedBefore, this.emptied);
    this.emptiedBefore[this.emptied] = NONE;
  }
}
