import type { PagingCounts } from '../../model/paging-state';
import type { FinishedCall } from '../interpreter/call';
import type { Emulator } from '../targets/emulator';
import { MOST_COLUMNS, type ShortString } from './frame-table';

/** Adds up the paging of one run of a lab: each `simulate`, `framesInit` and `mmuInit`, and each test's live pager. */
export class PagingMeter {
  readonly totals = { references: 0, faults: 0, writes: 0 };
  /** Whether the lab asked for frames that the policy could not manage. For example, `opt` must know the future. */
  refused = false;
  private latest: Emulator['simulation'] = undefined;
  private mmus: Emulator['translator'][] = [];
  private readonly strings = new Map<string, ShortString | undefined>();

  constructor(private readonly emulator: Emulator) {}

  /** The reference string that the lab simulates, if it is short and the lab does no other paging. */
  get shortString(): ShortString | undefined {
    const [only] = this.strings.values();
    return this.strings.size === 1 && only?.pages.length === this.totals.references ? only : undefined;
  }

  called({ builtin: { name }, args, failure }: FinishedCall): void {
    if (failure && ['boot', 'framesInit', 'mmuInit', 'mapPage'].includes(name)) this.refused = true;
    if (name === 'mmuInit' && !failure) this.mmus.push(this.emulator.translator);
    if (name === 'simulate' && !failure && this.strings.size < 2) {
      const [pages, , , useOnLoad, writes = []] = args as [number[], number, string, boolean, unknown[]?];
      // A table is drawn by playing the string again, without the lab's own window and ticks.
      const plain = args.slice(5, 8).every((option) => option === undefined);
      const short =
        plain && pages.length <= MOST_COLUMNS
          ? { pages: [...pages], writes: writes.map(Boolean), useOnLoad }
          : undefined;
      this.strings.set(JSON.stringify(short ?? null), short);
    }
    if (this.emulator.simulation !== this.latest) this.closeSimulation(this.emulator.simulation);
  }

  /** Call it as each test ends, or at the end of a lab without tests. */
  machineEnded(): void {
    this.closeSimulation(undefined);
    const pagers = [this.emulator.booted?.snapshot().pager, ...this.mmus.map((mmu) => mmu?.describe().pager)];
    for (const pager of pagers) if (pager && pager.capacity > 0) this.add(pager.counts);
    this.mmus = [];
  }

  private closeSimulation(next: Emulator['simulation']): void {
    if (this.latest) this.add(this.latest.describe().counts);
    this.latest = next;
  }

  private add({ references, faults, writes }: PagingCounts): void {
    this.totals.references += references;
    this.totals.faults += faults;
    this.totals.writes += writes;
  }
}
