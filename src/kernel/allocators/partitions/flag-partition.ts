/**
 * An eFPartition with `layout: "flags"`. It has no chain. A word before each block says whether the block is in use.
 *
 *   | n | perSize | flag | payload | flag | payload | ...
 */
import type { AllocatorState } from '../../../model/allocator-state';
import { decodeFlags, FLAG, FREE, USED } from '../../../decode/flag-blocks';
import type { Decoded } from '../../../decode/records';
import type { Address, ReadonlyMemory } from '../../../machine/memory';
import type { Kernel } from '../../core/kernel';
import { EqualBlocks } from './equal-blocks';
import * as story from './flag-story';
import { flagLines } from './walk-lines';

export class FlagPartition extends EqualBlocks {
  constructor(kernel: Kernel, start: Address, perSize: number, count: number) {
    super(kernel, 'flags', start, perSize, count);
    const { memory, region } = this;
    memory.write32(start, count);
    memory.write32(start + 4, this.perSize);
    for (let flag = region.first; flag < region.end; flag += region.stride) memory.write32(flag, FREE);
    this.context.observer?.(story.cleared(this, region.stride));
  }

  allocate(): Address {
    const { context, memory, region } = this;
    this.checkHandle();
    for (let flag = region.first; flag < region.end; flag += region.stride) {
      const value = memory.read32(flag);
      this.usage.visited++;
      if (value === USED) {
        context.observer?.(story.used(this, flag));
        continue;
      }
      if (value !== FREE) this.refuse();
      this.requireUnused(flag, flag + region.stride);
      memory.write32(flag, USED);
      const address = this.handOutBlock(flag);
      context.observer?.(story.taken(this, flag, address));
      return address;
    }
    context.observer?.(story.none(this));
    return this.noneLeft();
  }

  free(address: Address): 1 {
    const block = this.liveBlock(address);
    this.checkHandle();
    if (this.memory.read32(block.start) !== USED) this.refuseHeader(block);
    this.memory.write32(block.start, FREE);
    this.takeBack(block);
    this.context.observer?.(story.freed(this, block.start, address));
    return 1;
  }

  override describe(): AllocatorState {
    return { ...super.describe(), headerLayout: FLAG };
  }

  protected override headerWord(): number {
    return USED;
  }

  protected override lines(decoded: Decoded): string[] {
    return flagLines(decoded, this.region);
  }

  protected decode(memory: ReadonlyMemory): Decoded {
    return decodeFlags(memory, this.region);
  }
}
