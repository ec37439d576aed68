import type { Fit } from '../../model/allocator-state';
import type { FitResult } from '../../model/comparison';
import { freeSpace } from '../../model/statistics';
import type { Allocator } from '../../kernel/core/allocator';
import { Refusal } from '../../kernel/core/context';
import type { FinishedCall } from '../interpreter/call';
import type { Emulator } from '../targets/emulator';

/** Looking at every hole is costly, so past this many calls samples are taken less and less often. */
const SAMPLES_PER_DOUBLING = 128;

interface Watch {
  /** How many blocks the run has taken from it, as opposed to booting, and how many were live when last seen. */
  allocations: number;
  live: number;
  /** The allocators whose regions are among those blocks. */
  readonly guests: Set<Allocator>;
  /** What boot took from it, which is not part of the workload. */
  readonly boot: { readonly used: number; readonly reach: number };
  /** How far its blocks reached before any call: a coremap may start with given holes and blocks. */
  readonly reach: number;
  shareSum: number;
  samples: number;
}

/** Watches the allocators of one run, through all the machines that its tests use. */
export class FitMeter {
  private readonly watches = new Map<Allocator, Watch>();
  private calls = 0;
  private sampledAt = 0;

  constructor(private readonly emulator: Emulator) {}

  get sawAllocation(): boolean {
    return [...this.watches].some(([{ usage }, { allocations }]) => allocations + usage.failed > 0);
  }

  called({ builtin }: FinishedCall): void {
    const allocators = this.emulator.booted?.allocators;
    if (!allocators) return;
    if (builtin.groups) this.calls++;
    const weight = this.calls - this.sampledAt;
    const due = builtin.groups !== undefined && weight * SAMPLES_PER_DOUBLING >= this.calls;
    if (due) this.sampledAt = this.calls;
    for (const allocator of allocators.all) {
      const watch = this.watch(allocator);
      watch.allocations += Math.max(0, allocator.blocks.count - watch.live);
      watch.live = allocator.blocks.count;
      const parent = allocators.parentOf(allocator);
      if (parent) this.watch(parent).guests.add(allocator);
      if (!due || watch.allocations + allocator.usage.failed === 0) continue;
      watch.shareSum += weight * scatteredShare(allocator);
      watch.samples += weight;
    }
  }

  result(fit: Fit): FitResult {
    const total = { failed: 0, peakLive: 0, highWater: 0, visited: 0, shareSum: 0, samples: 0 };
    for (const [{ usage }, { allocations, guests, boot, reach, shareSum, samples }] of this.watches) {
      total.failed += usage.failed;
      // Skip an allocator that only holds the regions of others, or those bytes would count twice.
      if (allocations + usage.failed <= guests.size) continue;
      total.peakLive += usage.peakLive - boot.used;
      total.highWater += Math.max(reach, usage.highWater) - boot.reach;
      total.visited += usage.visited;
      total.shareSum += shareSum;
      total.samples += samples;
    }
    const { failed, peakLive, highWater, visited, shareSum, samples } = total;
    const utilisation = highWater > 0 ? peakLive / highWater : 0;
    return {
      fit,
      failed,
      peakLive,
      highWater,
      utilisation,
      fragmentation: samples > 0 ? shareSum / samples : 0,
      visited,
    };
  }

  private watch(allocator: Allocator): Watch {
    const known = this.watches.get(allocator);
    if (known) return known;
    const live = allocator.blocks.live();
    const booted = allocator.site.source === 'boot' ? live.filter(({ call }) => call === 0) : [];
    const reachOf = (blocks: typeof live): number => (blocks.at(-1)?.end ?? allocator.start) - allocator.start;
    const boot = { used: booted.reduce((sum, { size }) => sum + size, 0), reach: reachOf(booted) };
    const watch = {
      allocations: 0,
      live: booted.length,
      guests: new Set<Allocator>(),
      boot,
      reach: reachOf(live),
      shareSum: 0,
      samples: 0,
    };
    this.watches.set(allocator, watch);
    return watch;
  }
}

/** The share of the free memory that lies outside the largest hole. */
function scatteredShare(allocator: Allocator): number {
  // The heap and the pools cover the whole machine.
  // Leave out the part that was never reached, or it would dominate the result.
  const end = allocator.start + (allocator.site.source === 'boot' ? allocator.usage.highWater : allocator.size);
  try {
    const holes = allocator.holes().filter(({ start }) => start < end);
    const { free, largest } = freeSpace(holes.map(({ start, size }) => ({ start, size: Math.min(size, end - start) })));
    return free > 0 ? 1 - largest / free : 0;
  } catch (error) {
    if (error instanceof Refusal) return 0;
    throw error;
  }
}
