/** The C library's malloc. It keeps nothing in RAM and leaves gaps, so that a write past a block or after its free is seen. */
import { t } from '../../../base/messages';
import { BlockMap } from '../../../kernel/core/block-map';
import { nameBlock } from '../../../kernel/core/misuse/naming';
import { roundUp } from '../../../kernel/core/sizes';
import { SAVE, type Saveable, type Saved } from '../../../machine/checkpoint';
import type { Address } from '../../../machine/memory';
import { PC_HOLE } from '../../../machine/ram';
import type { Site } from '../../../model/allocator-state';
import type { Range } from '../../../student-code/machine';
import { LIBRARY_HEAP } from '../layout';

const ALIGN = 16;
const GAP = 32;

export class LibraryHeap implements Saveable {
  readonly blocks = new BlockMap();
  private readonly ranges: readonly Range[];
  /** In each range, where the next search begins. This way a freed block is used again as late as possible. */
  private rovers: readonly Address[];

  constructor(staticEnd: Address) {
    const start = roundUp(staticEnd, ALIGN) + GAP;
    this.ranges = [{ start, size: Math.max(0, PC_HOLE.start - start) }, LIBRARY_HEAP];
    this.rovers = this.ranges.map((range) => range.start);
  }

  holds(address: Address): boolean {
    for (const { start, size } of this.ranges) if (address >= start && address < start + size) return true;
    return false;
  }

  /** 0 if there is no room. */
  allocate(size: number, site: Site, alignment = ALIGN): Address {
    const align = Math.max(ALIGN, alignment);
    const length = roundUp(size, ALIGN) + GAP;
    for (const [index, range] of this.ranges.entries()) {
      const address =
        this.gap(this.rovers[index] ?? 0, range, length, align) ?? this.gap(range.start, range, length, align);
      if (address === undefined) continue;
      this.blocks.add({ address, size, start: address, end: address + length, site, call: 0 });
      this.rovers = this.rovers.with(index, address + length);
      return address;
    }
    return 0;
  }

  /** Undefined if no live block begins there. */
  sizeOf(address: Address): number | undefined {
    const block = this.blocks.at(address);
    return block?.address === address && !block.freedAt ? block.size : undefined;
  }

  /** Says what is wrong, if it cannot be freed. */
  free(address: Address, site: Site): string | undefined {
    const block = this.blocks.at(address);
    if (block?.address !== address) return t('it frees an address that malloc never returned');
    if (block.freedAt) return t('it frees {0} a second time', nameBlock(block));
    this.blocks.free(block, site);
    return undefined;
  }

  objection(address: Address, length: number): string | undefined {
    const block = this.blocks.at(address);
    if (!block) return t('that is not in any block that malloc has returned');
    if (block.freedAt) return t('that is in {0}, which has been freed', nameBlock(block));
    return address + length > block.address + block.size
      ? t('that is past the end of {0}', nameBlock(block))
      : undefined;
  }

  [SAVE](): Saved {
    const { rovers } = this;
    const blocks = this.blocks[SAVE]();
    const restore = (): void => {
      blocks.restore();
      this.rovers = rovers;
    };
    return { ...blocks, restore };
  }

  private gap(from: Address, { start, size }: Range, length: number, align: number): Address | undefined {
    for (let address = roundUp(from, align); address + length <= start + size;) {
      const taken = this.blocks.liveWithin(address, address + length);
      if (!taken) return address;
      address = roundUp(taken.end, align);
    }
    return undefined;
  }
}
