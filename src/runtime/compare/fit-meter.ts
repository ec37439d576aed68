import type { Fit } from '../../inspect/allocator-state';
import type { FitResult } from '../../inspect/comparison';
import { freeSpace } from '../../inspect/statistics';
import type { Allocator } from '../../kernel/allocator';
import { Refusal } from '../../kernel/context';
import type { FinishedCall } from '../call';
import type { Emulator } from '../emulator';

/** Looking at every hole is costly, so past this many calls the samples thin out. */
const SAMPLES_PER_DOUBLING = 128;

interface Watch {
  /** Whether the run itself allocated from it, as opposed to booting. */
  worked: boolean;
  /** It lends another allocator its region, whose bytes would otherwise count twice. */
  hosts: boolean;
  /** How far its blocks reached before any call: a coremap may start from a picture. */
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
    return [...this.watches.values()].some(({ worked }) => worked);
  }

  called({ builtin }: FinishedCall): void {
    const allocators = this.emulator.booted?.allocators;
    if (!allocators || !builtin.groups) return;
    const weight = ++this.calls - this.sampledAt;
    const due = weight * SAMPLES_PER_DOUBLING >= this.calls;
    if (due) this.sampledAt = this.calls;
    for (const allocator of allocators.all) {
      const watch = this.watch(allocator);
      const { usage, blocks, site } = allocator;
      // The heap has the shell's records from boot on; the first block that is not theirs is the lab's.
      watch.worked ||=
        usage.failed > 0 || (site.source === 'boot' ? blocks.live().some(({ call }) => call > 0) : usage.peakLive > 0);
      if (!watch.worked) continue;
      const parent = allocators.parentOf(allocator);
      if (parent) this.watch(parent).hosts = true;
      if (!due) continue;
      watch.shareSum += weight * scatteredShare(allocator);
      watch.samples += weight;
    }
  }

  result(fit: Fit): FitResult {
    const total = { failed: 0, peakLive: 0, highWater: 0, visited: 0, shareSum: 0, samples: 0 };
    for (const [{ usage }, { worked, hosts, reach, shareSum, samples }] of this.watches) {
      total.failed += usage.failed;
      if (!worked || hosts) continue;
      total.peakLive += usage.peakLive;
      total.highWater += Math.max(reach, usage.highWater);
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
    const reach = (allocator.blocks.live().at(-1)?.end ?? allocator.start) - allocator.start;
    const watch = { worked: false, hosts: false, reach, shareSum: 0, samples: 0 };
    this.watches.set(allocator, watch);
    return watch;
  }
}

/** The share of the free memory that lies outside the largest hole. */
function scatteredShare(allocator: Allocator): number {
  // The heap and the pools span the machine; what was never reached would drown the rest.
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
