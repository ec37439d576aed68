import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { PAGE_SIZE, type Address } from '../../machine/memory';
import type { Ram } from '../../machine/ram';
import { BlockMap } from '../core/block-map';
import { Refusal, type CallContext } from '../core/context';
import type { AddressSpace } from './address-space';
import { FLAGS, KERNEL_BASE } from './layout';
import * as story from './pager-story';
import type { Pool, Pools } from './pool';
import type { Resident, Residents } from './residents';
import { Swap } from './swap';

/** Demand paging: a reserved page gets a frame when it is touched, and keeps it until it is chosen as a victim. */
export class Pager {
  faults = 0;
  /** Dirty victims. */
  writes = 0;
  readonly swap = new Swap();
  readonly reserved = new BlockMap();
  /** How many frames of each pool hold resident pages. */
  private readonly lent = new Map<Pool, number>();

  constructor(
    private readonly context: CallContext,
    private readonly ram: Ram,
    private readonly pools: Pools,
    private readonly space: AddressSpace,
    readonly residents: Residents,
  ) {}

  reserve(start: Address, n: number): void {
    const { site, call } = this.context;
    const size = n * PAGE_SIZE;
    this.reserved.add({ address: start, size, start, end: start + size, site, call });
    this.context.observer?.(story.reserved(start, n));
  }

  unreserve(start: Address, end: Address): void {
    for (const run of this.reserved.within(start, end)) {
      for (let page = Math.max(start, run.start); page < Math.min(end, run.end); page += PAGE_SIZE) this.drop(page);
    }
    this.reserved.forget(start, end);
  }

  /** Forgets a page's contents. If it was resident, returns its frame, which the caller must free. */
  drop(page: Address): Address | undefined {
    this.swap.drop(page >>> 12);
    const resident = this.residents.find(page);
    if (resident) this.dismiss(resident);
    return resident?.frame;
  }

  /** The pool that a reserved page takes its frame from. */
  poolFor(page: Address): Pool {
    return page >= KERNEL_BASE ? this.pools.kernel : this.pools.user;
  }

  /** Whether `count` frames of `pool` are free, or can be freed by evictions. */
  canGet(pool: Pool, count: number): boolean {
    return pool.bitmap.hasFree(count - (this.lent.get(pool) ?? 0));
  }

  /** The page fault handler: first the frame, then a page table if the PDE is absent, then the contents and the PTE. */
  pageIn(page: Address, write: boolean): void {
    const { context, ram, space, swap, residents } = this;
    const pool = this.poolFor(page);
    this.faults++;
    context.announce('page-fault', story.sayFault(page, write));
    context.observer?.(story.fault(page, write));

    // A resident page faults only when a lab has cleared its PTE. It goes out and comes in again.
    const victim = residents.find(page) ?? (residents.full ? residents.victim() : undefined);
    const frame = this.obtainFrame(pool, page, victim);
    if (space.needsTable(page)) {
      const table = this.obtainFrame(this.pools.kernel, page);
      space.addTable(page, table);
      context.observer?.(story.madeTable(page, frame, table));
    }

    const swapped = swap.has(page >>> 12);
    if (swapped) ram.write(frame, swap.read(page >>> 12));
    else ram.fill(frame, 0, PAGE_SIZE);
    const slot = residents.add(page, frame, write);
    this.lend(pool, 1);
    context.observer?.(story.loaded(page, frame, slot, swapped));

    space.setPte(page, frame + FLAGS);
    context.observer?.(story.mapped(page, frame, frame + FLAGS));
  }

  /** Evicts the page that has just left the working set, if one has. */
  shrink(): void {
    const expired = this.residents.expired();
    if (!expired) return;
    this.pageOut(expired);
    this.poolFor(expired.page).giveBack(expired.frame, 1);
  }

  /** The frame of `victim`, or else a free one. If the pool has none, pages are evicted until it has one. */
  private obtainFrame(pool: Pool, page: Address, victim?: Resident): Address {
    for (; ; victim = this.residents.victim() ?? noFrame(page, pool)) {
      if (victim) {
        this.pageOut(victim);
        if (pool.holds(victim.frame)) return victim.frame;
        this.poolFor(victim.page).giveBack(victim.frame, 1);
      }
      const frame = pool.takeOne();
      if (frame === undefined) continue;
      this.context.observer?.(story.tookFrame(pool, page, frame));
      return frame;
    }
  }

  /** A clean page is saved too if it was changed without the MMU, which the debugger can do. */
  private pageOut(victim: Resident): void {
    const { page, frame, dirty } = victim;
    const bytes = this.ram.read(frame, PAGE_SIZE);
    if (dirty || !this.swap.matches(page >>> 12, bytes)) this.swap.write(page >>> 12, bytes);
    if (dirty) this.writes++;
    this.dismiss(victim);
    this.space.setPte(page, 0);
    this.context.announce('evict', story.sayEvicted(victim));
    this.context.observer?.(story.evicted(victim));
  }

  private dismiss(resident: Resident): void {
    this.residents.remove(resident);
    this.lend(this.poolFor(resident.page), -1);
  }

  private lend(pool: Pool, frames: number): void {
    this.lent.set(pool, (this.lent.get(pool) ?? 0) + frames);
  }
}

export function noFrame(page: Address, pool: Pool): never {
  const message = t(
    'page {0} cannot be brought in: the {1} pool has no frame left for it or its page table',
    hex(page),
    pool.id,
  );
  throw new Refusal('page-fault', message);
}
