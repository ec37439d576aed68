import { firstWhere } from '../../base/search';
import type { AllocatorState, Block, Hole } from '../../model/allocator-state';
import { clamp, type Span } from '../canvas/picture';

export type Segment = Span &
  (
    | { readonly kind: 'block'; readonly block: Block }
    /** `link` is its place in the chain. */
    | { readonly kind: 'hole'; readonly hole: Hole; readonly link: number }
    /** `unlisted` bytes belong to nothing: beyond damage, or between two writes of a call. */
    | { readonly kind: 'handle' | 'table' | 'unlisted' }
    /** The blocks that boot allocated, drawn as one. */
    | { readonly kind: 'boot'; readonly count: number }
    /** Segments that are too narrow to draw separately. */
    | { readonly kind: 'crowd' }
  );

const indexes = new WeakMap<AllocatorState, SegmentIndex>();

/**
 * An allocator's bytes as segments.
 * It finds them by binary search, so the cost of drawing depends on the picture's width.
 */
export class SegmentIndex {
  readonly whole: Span;
  /** How far before a hole's start its record begins, as the flag of an eFPartition does. */
  private readonly lead: number;
  private readonly handleEnd: number;
  private readonly blocks: readonly Block[];
  /** Places in the chain, by address. */
  private readonly order: Uint32Array;
  /** The bytes that the blocks before each one occupy. */
  private readonly sums: Float64Array;

  static of(allocator: AllocatorState): SegmentIndex {
    const index = indexes.get(allocator) ?? new SegmentIndex(allocator);
    indexes.set(allocator, index);
    return index;
  }

  private constructor(private readonly allocator: AllocatorState) {
    const { start, size, blocks, holes, handle } = allocator;
    this.whole = { start, end: start + Math.max(1, size) };
    this.handleEnd = start + (handle?.layout.inRam && handle.address === start ? handle.layout.bytes : 0);
    this.blocks = blocks;
    this.lead = -Math.min(0, allocator.holeLayout?.fields[0]?.offset ?? 0);
    this.order = new Uint32Array(holes.length).map((_, link) => link);
    const startOf = (link: number) => holes[link]?.start ?? 0;
    if (holes.some((hole, link) => hole.start < startOf(link - 1))) this.order.sort((a, b) => startOf(a) - startOf(b));
    this.sums = new Float64Array(blocks.length + 1);
    let sum = 0;
    blocks.forEach((block, index) => (this.sums[index + 1] = sum += block.end - block.start));
  }

  /** The segment that holds `address`, from there on. Where damage makes a hole cover a block, the block shows. */
  from(address: number): Segment {
    const { holes, kind } = this.allocator;
    const block = this.blocks[this.blockAfter(address)];
    if (block && block.start <= address) return { kind: 'block', block, ...this.span(address, block.end) };
    if (address < this.handleEnd) return { kind: 'handle', ...this.span(address, this.handleEnd) };
    const position = this.holeAfter(address);
    const link = this.order[position] ?? holes.length;
    const hole = holes[link];
    const limit = block?.start ?? Infinity;
    const holeStart = (hole?.start ?? Infinity) - this.lead;
    if (hole && holeStart <= address) {
      return { kind: 'hole', hole, link, ...this.span(address, Math.min(hole.start + hole.size, limit)) };
    }
    const isTable = kind === 'dPartitionTable' && position === 0 && address < (this.blocks[0]?.start ?? Infinity);
    return { kind: isTable ? 'table' : 'unlisted', ...this.span(address, Math.min(holeStart, limit)) };
  }

  /** The whole of the segment that holds `address`. */
  at(address: number): Segment {
    const segment = this.from(address);
    return { ...segment, start: this.ownStart(segment) };
  }

  /** Every segment, with boot's blocks as one; undefined if there are more than `most`. */
  list(most: number): Segment[] | undefined {
    const segments: Segment[] = [];
    for (let address = this.whole.start; address < this.whole.end;) {
      const segment = this.from(address);
      const last = segments.at(-1);
      if (segment.kind !== 'block' || !isBoot(segment.block)) segments.push(segment);
      else if (last?.kind !== 'boot') segments.push({ kind: 'boot', count: 1, start: address, end: segment.end });
      else segments[segments.length - 1] = { ...last, count: last.count + 1, end: segment.end };
      if (segments.length > most) return undefined;
      address = segment.end;
    }
    return segments;
  }

  /** The segments in `span`. Runs of those smaller than `grain` bytes become crowds of about that size. */
  visible(span: Span, grain: number): Segment[] {
    const segments: Segment[] = [];
    for (let address = span.start; address < span.end;) {
      let segment = this.from(address);
      if (segment.end - address < grain && segment.end < span.end) {
        const beyond = this.from(Math.min(address + Math.ceil(grain), span.end - 1));
        const end = beyond.end - this.ownStart(beyond) < grain ? beyond.start : this.ownStart(beyond);
        if (end > segment.end) segment = { kind: 'crowd', start: address, end };
      }
      segments.push(address === span.start && segment.kind !== 'crowd' ? this.at(address) : segment);
      address = segment.end;
    }
    return segments;
  }

  /** How many blocks reach into `span`, and how many of its bytes they occupy. */
  occupancy({ start, end }: Span): { blocks: number; bytes: number } {
    const first = this.blockAfter(start);
    const last = firstWhere(this.blocks, (block) => block.start >= end);
    if (last <= first) return { blocks: 0, bytes: 0 };
    const outside =
      Math.max(0, start - (this.blocks[first]?.start ?? 0)) + Math.max(0, (this.blocks[last - 1]?.end ?? 0) - end);
    return { blocks: last - first, bytes: (this.sums[last] ?? 0) - (this.sums[first] ?? 0) - outside };
  }

  /** From the first block to the last with a little around it, or everything if that is not much more. */
  inUse(): Span {
    const start = this.blocks.find((block) => !isBoot(block))?.start ?? this.whole.start;
    const end = this.blocks.at(-1)?.end ?? this.whole.end;
    if ((end - start) * 2 > this.whole.end - this.whole.start) return this.whole;
    const margin = Math.ceil(Math.max(16, (end - start) / 16));
    return { start: Math.max(this.whole.start, start - margin), end: Math.min(this.whole.end, end + margin) };
  }

  private ownStart(segment: Segment): number {
    if (segment.kind === 'block') return segment.block.start;
    if (segment.kind === 'handle') return this.whole.start;
    const { start } = segment;
    const blockEnd = this.blocks[this.blockAfter(start) - 1]?.end ?? 0;
    if (segment.kind === 'hole') return Math.max(segment.hole.start - this.lead, blockEnd);
    return Math.max(this.handleEnd, blockEnd, this.holeEnd(this.holeAfter(start) - 1));
  }

  private span(start: number, end: number): Span {
    return { start, end: clamp(end, start + 1, this.whole.end) };
  }

  private blockAfter(address: number): number {
    return firstWhere(this.blocks, ({ end }) => end > address);
  }

  private holeAfter(address: number): number {
    return firstWhere(this.order, (_, position) => this.holeEnd(position) > address);
  }

  private holeEnd(position: number): number {
    const hole = this.allocator.holes[this.order[position] ?? -1];
    return hole ? hole.start + hole.size : 0;
  }
}

export function isBoot(block: Block): boolean {
  return block.site.source === 'boot';
}

/** The roots of the trees: one for each bit of the size, largest first. */
export function buddyRoots({ start, end }: Span): Span[] {
  if (start >= end) return [];
  const size = 2 ** Math.floor(Math.log2(end - start));
  return [{ start, end: start + size }, ...buddyRoots({ start: start + size, end })];
}

/** A link is an address, and any other field a size or a count. */
export function isLinkField(name: string): boolean {
  return /next|free|addr|prior/i.test(name);
}
