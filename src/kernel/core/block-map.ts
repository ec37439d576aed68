import { joinGroups } from '../../base/grouped-list';
import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import type { Block, Site } from '../../model/allocator-state';
import { SAVE, type Saveable, type Saved } from '../../machine/checkpoint';
import type { Address } from '../../machine/memory';

/** A block is remembered after its free, until its bytes are handed out again. */
export interface ShadowBlock extends Block {
  readonly freedAt: Site | undefined;
}

interface Chunk {
  readonly blocks: ShadowBlock[];
  /** The `end` of each block. A search reads these, because they lie together in memory and the blocks do not. */
  readonly ends: Address[];
  /** A checkpoint holds it, so it is copied before it is changed. */
  shared: boolean;
  /** A cache of its live blocks, kept until the chunk changes. */
  live: readonly ShadowBlock[] | undefined;
}

const CHUNK_LENGTH = 64;
const BLOCK_BYTES = 112;
const NO_ENDS: readonly Address[] = [];
/** Next fit can keep leaving freed blocks at new addresses, so only this many are remembered. */
const REMEMBERED_FREES = 500_000;

/**
 * One allocator's shadow records, by address and without overlap. They lie in sorted chunks, so that a
 * change moves few of them and a checkpoint shares the rest.
 */
export class BlockMap implements Saveable {
  /** How many blocks are live. */
  count = 0;
  /** The sum of the sizes that the live blocks asked for. */
  used = 0;
  /** The bytes of the live blocks before, and after, what was asked for. */
  headers = 0;
  padding = 0;
  private freed = 0;
  private chunks: Chunk[] = [];
  /** Where each chunk's last block ends. */
  private chunkEnds: Address[] = [];
  /** Where the latest search ended. One call asks for the same place several times, so the next looks there first. */
  private chunk = 0;
  private position = 0;

  /** The live or freed block whose `start` to `end` holds `address`. */
  at(address: Address): ShadowBlock | undefined {
    const block = this.from(address);
    return block !== undefined && block.start <= address ? block : undefined;
  }

  /** The first live or freed block that ends after `address`. */
  from(address: Address): ShadowBlock | undefined {
    this.seek(address);
    return this.chunks[this.chunk]?.blocks[this.position];
  }

  /** The live and freed blocks that reach into `start` to `end`, by address. */
  within(start: Address, end: Address): ShadowBlock[] {
    const found: ShadowBlock[] = [];
    for (let block = this.from(start); block && block.start < end; block = this.from(block.end)) found.push(block);
    return found;
  }

  live(): readonly ShadowBlock[] {
    return joinGroups(this.liveGroups());
  }

  /** The live blocks by address, in small groups. A group that has not changed is the same object as last time. */
  liveGroups(): (readonly ShadowBlock[])[] {
    return this.chunks.map((chunk) => (chunk.live ??= chunk.blocks.filter((block) => !block.freedAt)));
  }

  /** The first live block that reaches into `start` to `end`. */
  liveWithin(start: Address, end: Address): ShadowBlock | undefined {
    for (let block = this.from(start); block !== undefined && block.start < end; block = this.from(block.end)) {
      if (block.freedAt === undefined) return block;
      if (block.end >= end) break;
    }
    return undefined;
  }

  /** Records a live block. Whatever was known of those bytes is forgotten. */
  add(block: Block): void {
    if (this.count >= LIMITS.liveBlocks) {
      throw new InputError(t('an allocator may have at most {0} live {0|block|blocks}', LIMITS.liveBlocks));
    }
    this.put(shadow(block, block.start, block.end, undefined));
  }

  /** Marks a live block as freed: all of it, or the part from `start` to `end`. */
  free(block: ShadowBlock, site: Site, start = block.start, end = block.end): void {
    const whole = start === block.start && end === block.end;
    this.put(shadow(whole ? block : part(block, start, end), start, end, site));
    if (this.freed > REMEMBERED_FREES) this.forgetOldFrees();
  }

  /** Drops what is known of `start` to `end`. A block that reaches beyond keeps its other parts. */
  forget(start: Address, end: Address): void {
    for (let block = this.from(start); block !== undefined && block.start < end; block = this.from(start)) {
      if (block.start < start) {
        this.replace(block, part(block, block.start, start));
        if (block.end > end) this.insert(part(block, end, block.end));
      } else if (block.end > end) this.replace(block, part(block, end, block.end));
      else this.remove(block);
      if (block.end >= end) return;
    }
  }

  [SAVE](): Saved {
    const { count, used, headers, padding, freed } = this;
    const [chunks, chunkEnds] = [this.chunks.slice(), this.chunkEnds.slice()];
    for (const chunk of chunks) chunk.shared = true;
    return {
      bytes: chunks.length * 16,
      shared: { pieces: chunks, bytesEach: (CHUNK_LENGTH * BLOCK_BYTES) / 2 },
      restore: () =>
        Object.assign(this, {
          count,
          used,
          headers,
          padding,
          freed,
          chunks: chunks.slice(),
          chunkEnds: chunkEnds.slice(),
        }),
    };
  }

  private put(block: ShadowBlock): void {
    const old = this.from(block.start);
    if (old !== undefined && old.start >= block.start && old.end <= block.end) {
      if (old.end < block.end) this.forget(old.end, block.end);
      return this.replace(old, block);
    }
    if (old !== undefined && old.start < block.end) this.forget(block.start, block.end);
    this.insert(block);
  }

  /** Keeps the freed blocks that were allocated last, about half of them. */
  private forgetOldFrees(): void {
    const freed = this.chunks.flatMap(({ blocks }) => blocks.filter((block) => block.freedAt));
    freed.sort((one, other) => one.call - other.call);
    for (const block of freed.slice(0, freed.length / 2)) this.remove(block);
  }

  /** `block` must overlap no other than `old`. */
  private replace(old: ShadowBlock, block: ShadowBlock): void {
    const { blocks, ends } = this.open(old.start);
    blocks[this.position] = block;
    ends[this.position] = block.end;
    this.noteEnd(ends);
    this.tally(old, -1);
    this.tally(block, 1);
  }

  private insert(block: ShadowBlock): void {
    const { blocks, ends } = this.open(block.start);
    blocks.push(block);
    for (let index = ends.push(block.end) - 1; index > this.position; index--) {
      blocks[index] = blocks[index - 1] ?? block;
      ends[index] = ends[index - 1] ?? 0;
    }
    blocks[this.position] = block;
    ends[this.position] = block.end;
    if (blocks.length > CHUNK_LENGTH) {
      this.chunks.splice(this.chunk + 1, 0, newChunk(blocks.splice(CHUNK_LENGTH / 2), ends.splice(CHUNK_LENGTH / 2)));
      this.chunkEnds.splice(this.chunk + 1, 0, this.chunks[this.chunk + 1]?.ends.at(-1) ?? 0);
    }
    this.noteEnd(ends);
    this.tally(block, 1);
  }

  private remove(block: ShadowBlock): void {
    const chunk = this.open(block.start);
    const { blocks, ends } = chunk;
    for (let index = this.position + 1; index < blocks.length; index++) {
      blocks[index - 1] = blocks[index] ?? block;
      ends[index - 1] = ends[index] ?? 0;
    }
    blocks.pop();
    ends.pop();
    if (blocks.length < CHUNK_LENGTH / 4) this.joinNext(chunk);
    if (blocks.length > 0) this.noteEnd(ends);
    else this.dropChunk(this.chunk);
    this.tally(block, -1);
  }

  /** Keeps the chunks few. */
  private joinNext({ blocks, ends }: Chunk): void {
    const next = this.chunks[this.chunk + 1];
    if (!next || blocks.length + next.blocks.length > CHUNK_LENGTH) return;
    blocks.push(...next.blocks);
    ends.push(...next.ends);
    this.dropChunk(this.chunk + 1);
  }

  private dropChunk(index: number): void {
    this.chunks.splice(index, 1);
    this.chunkEnds.splice(index, 1);
  }

  private noteEnd(ends: readonly Address[]): void {
    this.chunkEnds[this.chunk] = ends[ends.length - 1] ?? 0;
  }

  private tally(block: ShadowBlock, sign: 1 | -1): void {
    if (block.freedAt !== undefined) {
      this.freed += sign;
      return;
    }
    this.count += sign;
    this.used += sign * block.size;
    this.headers += sign * (block.address - block.start);
    this.padding += sign * (block.end - block.address - block.size);
  }

  /** Seeks `address`, and gives its chunk, which may then be changed. */
  private open(address: Address): Chunk {
    this.seek(address);
    let chunk = this.chunks[this.chunk];
    if (chunk === undefined || chunk.shared) {
      chunk = this.chunks[this.chunk] = newChunk(chunk?.blocks.slice() ?? [], chunk?.ends.slice() ?? []);
    }
    chunk.live = undefined;
    return chunk;
  }

  /** Moves to the first block that ends after `address`, or else just past the last. */
  private seek(address: Address): void {
    const { chunks, chunkEnds } = this;
    if (!isFirstAfter(chunkEnds, this.chunk, address)) {
      this.chunk = Math.max(0, Math.min(firstAfter(chunkEnds, address), chunks.length - 1));
    }
    const ends = chunks[this.chunk]?.ends ?? NO_ENDS;
    if (!isFirstAfter(ends, this.position, address)) this.position = firstAfter(ends, address);
  }
}

function newChunk(blocks: ShadowBlock[], ends: Address[]): Chunk {
  return { blocks, ends, shared: false, live: undefined };
}

function isFirstAfter(ends: readonly Address[], index: number, address: Address): boolean {
  return index < ends.length && (ends[index] ?? 0) > address && (index === 0 || (ends[index - 1] ?? 0) <= address);
}

/** The index of the first end after `address`. It has no branch that a CPU could mispredict. */
function firstAfter(ends: readonly Address[], address: Address): number {
  let low = 0;
  for (let left = ends.length; left > 0; left >>>= 1) {
    low += ((left + 1) >>> 1) * +((ends[low + (left >>> 1)] ?? 0) <= address);
  }
  return low;
}

function shadow(block: Block, start: Address, end: Address, freedAt: Site | undefined): ShadowBlock {
  return { address: block.address, size: block.size, start, end, site: block.site, call: block.call, freedAt };
}

/** What is left of a live block is a smaller block. A freed block keeps its address and size, which messages use. */
function part(block: ShadowBlock, start: Address, end: Address): ShadowBlock {
  if (block.freedAt !== undefined) return shadow(block, start, end, block.freedAt);
  const address = Math.min(Math.max(block.address, start), end);
  const size = Math.max(0, Math.min(block.address + block.size, end) - address);
  return shadow({ ...block, address, size }, start, end, undefined);
}
