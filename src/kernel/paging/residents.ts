import type { PagerState } from '../../model/paging-state';
import { PAGE_SIZE, type Address } from '../../machine/memory';
import { ACCESSED, DIRTY, PRESENT, frameOf, pageOffset } from '../../translation/page-format';
import type { CallContext } from '../core/context';
import { Frames, type FramesOptions } from '../replacement/frames';
import { NONE } from '../replacement/constants';
import type { AddressSpace } from './address-space';

/** A reserved page that has a frame. The policy knows the frame only by its number, `slot`. */
export interface Resident {
  readonly slot: number;
  readonly page: Address;
  readonly frame: Address;
  readonly dirty: boolean;
}

/** The resident pages and their replacement policy. Each page's use bit is kept equal to the A bit of its PTE. */
export class Residents {
  private readonly slots: Frames;
  private readonly frames: Address[] = [];
  /** The page tables that hold their PTEs, and whether a lab has just written to one of those. */
  private readonly tables = new Set<Address>();
  private edited = false;

  constructor(
    context: CallContext,
    private readonly space: AddressSpace,
    options: FramesOptions,
  ) {
    this.slots = new Frames(context, { ...options, hexPages: true });
    this.slots.table.onUseCleared = (slot) => this.clearAccessed(slot);
  }

  get full(): boolean {
    return this.slots.full;
  }

  find(address: Address): Resident | undefined {
    const slot = this.slots.table.find(address >>> 12);
    return slot === NONE ? undefined : this.inSlot(slot);
  }

  victim(): Resident | undefined {
    return this.slots.table.count > 0 ? this.inSlot(this.slots.victim()) : undefined;
  }

  /** A page that has left the working set, and must be evicted now. */
  expired(): Resident | undefined {
    const slot = this.slots.expired();
    return slot === NONE ? undefined : this.inSlot(slot);
  }

  tick(): void {
    this.heedEdits();
    this.slots.tick();
  }

  /** Returns the slot. The page must already have a page table. */
  add(page: Address, frame: Address, write: boolean): number {
    const slot = this.slots.load(page >>> 12, write);
    this.frames[slot] = frame;
    this.tables.add(frameOf(this.space.pde(page)));
    return slot;
  }

  remove({ slot }: Resident): void {
    this.slots.remove(slot);
  }

  /** Tells the policy about an access that the MMU has allowed. `loaded` means that the page had to be loaded first. */
  referenced(address: Address, physical: Address, write: boolean, loaded: boolean): void {
    const { slots } = this;
    if (write && this.tables.has(physical - pageOffset(physical))) this.edited = true;
    const slot = slots.table.find(address >>> 12);
    if (slot === NONE) return;
    if (!loaded) slots.hit(slot, write);
    else if (!slots.table.isUsed(slot)) this.clearAccessed(slot);
    slots.referenced();
  }

  /** Lets the policy see the A and D bits that a lab has changed directly in the PTEs. */
  heedEdits(): void {
    if (!this.edited) return;
    this.edited = false;
    for (const slot of this.slots.table.occupied()) {
      const pte = this.pteOf(slot);
      if (pte) this.slots.edit(slot, (pte & ACCESSED) !== 0, (pte & DIRTY) !== 0);
    }
  }

  describe(): Omit<PagerState, 'tlb' | 'swap' | 'counts'> {
    const state = this.slots.describe();
    const frames = state.frames.map(({ index, page, used, detail }) => {
      const { frame: address, dirty } = this.inSlot(index);
      const pte = this.edited ? this.pteOf(index) : 0;
      return { index, page, address, used: pte ? (pte & ACCESSED) !== 0 : used, dirty, detail };
    });
    return { ...state, frames };
  }

  private inSlot(slot: number): Resident {
    const dirty = this.slots.table.isDirty(slot) || (this.pteOf(slot) & DIRTY) !== 0;
    return { slot, page: this.pageIn(slot), frame: this.frames[slot] ?? 0, dirty };
  }

  private pageIn(slot: number): Address {
    return this.slots.table.pageIn(slot) * PAGE_SIZE;
  }

  /** The page's PTE, or 0 if a lab has changed it so that it no longer maps this frame. */
  private pteOf(slot: number): number {
    const pte = this.space.pte(this.pageIn(slot));
    return pte & PRESENT && frameOf(pte) === this.frames[slot] ? pte : 0;
  }

  /** This also drops the TLB entry. Otherwise the next access would not walk the tables, and would not set A again. */
  private clearAccessed(slot: number): void {
    const pte = this.pteOf(slot);
    if (pte & ACCESSED) this.space.setPte(this.pageIn(slot), pte & ~ACCESSED);
  }
}
