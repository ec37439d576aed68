/** The heap of a student's `mm.c`, for the views and for the checks of a lab's own reads and writes. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import { readRecord } from '../../../decode/records';
import type { Allocator } from '../../../kernel/core/allocator';
import type { BlockMap } from '../../../kernel/core/block-map';
import { Refusal } from '../../../kernel/core/context';
import { keepSameHoles } from '../../../kernel/core/same-holes';
import { Usage } from '../../../kernel/core/usage';
import type { Address } from '../../../machine/memory';
import type { AllocatorState, Block, Damage, Hole, Site, Statistics } from '../../../model/allocator-state';
import { statisticsOf } from '../../../model/statistics';
import { isUsed, type SizeWords, walk } from '../../../student-code/malloc/size-words';
import type { WatchedHeap } from '../../../student-code/malloc/watched-heap';

/** Each payload with its header and padding, as it was last shown. It is a cache, and no part of the machine. */
const shown = new WeakMap<Block, Block>();

export class MallocHeap implements Allocator {
  readonly addressable = true;
  readonly usage = new Usage();

  constructor(
    readonly id: string,
    readonly site: Site,
    private readonly watched: WatchedHeap,
    /** Without them, only the payloads are known. */
    private readonly words: SizeWords | undefined,
  ) {}

  get start(): Address {
    return this.watched.start;
  }

  get size(): number {
    return this.watched.end - this.start;
  }

  get blocks(): BlockMap {
    return this.watched.blocks;
  }

  holes(): Hole[] {
    const { holes, damage } = this.decode();
    if (damage) throw new Refusal('corrupt-chain', damage.message);
    return holes;
  }

  statistics(): Statistics {
    return this.describe().statistics;
  }

  describe(): AllocatorState {
    const { id, site, start, size, words } = this;
    const { holes, blocks, damage } = this.decode();
    const totals = { count: blocks.length, used: 0, headers: 0, padding: 0 };
    for (const block of blocks) {
      totals.used += block.size;
      totals.headers += block.address - block.start;
      totals.padding += block.end - block.address - block.size;
    }
    return {
      id,
      kind: 'mm',
      site,
      start,
      // The views need something to draw, before the first mem_sbrk too.
      size: Math.max(size, 1),
      inRam: true,
      holeLayout: words?.holeLayout,
      headerLayout: words?.headerLayout,
      holes: keepSameHoles(this, holes),
      areHolesUnknown: !words,
      blocks,
      damage,
      statistics: statisticsOf(holes, totals, 0, 0),
    };
  }

  private decode(): { holes: Hole[]; blocks: readonly Block[]; damage?: Damage } {
    const { words, watched } = this;
    const { ram } = watched.machine;
    const live: readonly Block[] = this.blocks.live();
    if (!words) return { holes: [], blocks: live };
    const { request } = watched;
    const walked = walk(ram, words, this.start + words.first, watched.end);
    const payloads = new Map(live.map((block) => [block.address, block]));
    const holes: Hole[] = [];
    for (const each of walked.blocks) {
      const { start, size } = each;
      const address = start + words.offset;
      const isFree = !isUsed(each, words);
      // A block that is being freed counts as live until its size word marks it as free.
      const block =
        payloads.get(address) ?? (!isFree && request?.block?.address === address ? request.block : undefined);
      const reach = block ? block.address + block.size : start;
      if (this.blocks.liveWithin(reach, start + size)) continue;
      if (block && reach <= start + size) payloads.set(address, widened(block, start, start + size));
      else if (!block && isFree) holes.push({ start, size, values: readRecord(ram, start, words.holeLayout).values });
    }
    const blocks = [...payloads.values()].sort((a, b) => a.address - b.address);
    // In the middle of a call the size words may not agree yet.
    const { broken } = request ? {} : walked;
    const message =
      broken && t('the size word at {0} is {1}, but {2}', hex(broken.address), hex(broken.value), broken.objection);
    return { holes, blocks, damage: broken && { address: broken.address, length: 4, message: message ?? '' } };
  }
}

function widened(block: Block, start: Address, end: Address): Block {
  const known = shown.get(block);
  if (known?.start === start && known.end === end) return known;
  const { address, size, site, call } = block;
  const wide = { address, size, start, end, site, call };
  shown.set(block, wide);
  return wide;
}
