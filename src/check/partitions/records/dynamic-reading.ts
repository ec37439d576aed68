/** A dPartition whose holes form a chain. Its holes and its blocks must cover the arena, each byte once. */
import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';
import { FIELDS, TERMINATORS } from '../../../student-code/records/prober';
import type { BadWord } from '../../core/blame/flaw';
import { blockName } from '../../core/lab-text';
import { addressText } from '../notation';
import type { Block } from '../sequence';
import { isUnset, type Moment } from './moments';
import { badWord, type Chain, type ChainShape, type Defect, followChain, linkWord, type Reading } from './reading';

interface Shape extends ChainShape {
  readonly sizeAt: number;
  /** Clears the flags that some keep in a size's low bits. */
  readonly mask: number;
  /** The bytes of a hole that its size does not count. */
  readonly uncounted: number;
  /** The same for a used block. Absent if we cannot read its size. */
  readonly usedUncounted?: number;
}

/** A hole or a used block, with its header. */
interface Piece {
  readonly start: Address;
  readonly end: Address;
  readonly block?: Block;
  /** For a hole, the address of the word that leads to it. */
  readonly link?: Address;
}

/** The most that a handle, a header or the rounding of a block takes. */
const MOST_OVERHEAD = 64;

/** Every layout that agrees with what Init and the first Alloc did. */
export function dynamicReadings([fresh, second]: readonly Moment[]): Reading[] {
  if (!fresh) return [];
  const { arena, size } = fresh.attempt;
  const at = (address: Address) => fresh.word(address) ?? 0;
  const head = FIELDS.map((offset) => arena + offset).find(
    (link) => at(link) > link && at(link) <= arena + MOST_OVERHEAD,
  );
  if (head === undefined) return [];
  const first = at(head);
  const sizeAt =
    FIELDS.find((offset) => Math.abs(at(first + offset) - size) <= MOST_OVERHEAD) ??
    (isUnset(fresh, at(first)) ? 0 : undefined);
  if (sizeAt === undefined) return [];
  const links = FIELDS.filter((offset) => TERMINATORS.includes(at(first + offset)));
  const gap = (second?.live[0]?.address ?? 0) - first;
  // Some cut from the high end of a hole, and then the first block does not show its header.
  const headers = gap >= 0 && gap <= MOST_OVERHEAD ? [gap] : FIELDS.slice(1);
  const freshUncounted = arena + size - first - at(first + sizeAt);

  const readings: Reading[] = [];
  for (const [rank, nextAt] of [...new Set([...links, sizeAt === 0 ? 4 : 0])].entries()) {
    for (const header of headers) {
      for (const uncounted of new Set([0, header, freshUncounted, 4, 8])) {
        if (uncounted < 0 || uncounted > MOST_OVERHEAD) continue;
        for (const usedUncounted of new Set([uncounted, undefined, 0, header])) {
          // A free is not given the size, so even a block without a header must keep it in its first bytes.
          if (usedUncounted === undefined && header === 0) continue;
          for (const mask of [~0, ~3]) {
            const oddness =
              0.05 * rank +
              (uncounted === 0 || uncounted === header ? 0 : 0.3) +
              (uncounted === freshUncounted ? 0 : 0.05) +
              (usedUncounted === uncounted ? 0 : usedUncounted === undefined ? 0.85 : 0.8) +
              (mask === ~0 ? 0 : 0.1);
            readings.push(
              new DynamicReading({ head, nextAt, header, sizeAt, mask, uncounted, usedUncounted }, oddness),
            );
          }
        }
      }
    }
  }
  return readings;
}

class DynamicReading implements Reading {
  constructor(
    private readonly shape: Shape,
    readonly oddness: number,
  ) {}

  defects(moment: Moment, previous: Moment | undefined): Defect[] {
    const { arena, size } = moment.attempt;
    const chain = followChain(moment, this.shape, arena + size);
    const pieces = this.piecesOf(moment, chain);
    const defects = chain.defect ? [chain.defect] : [];
    const gaps: Defect[] = [];
    for (const [index, piece] of pieces.entries()) {
      const next = pieces[index + 1];
      const limit = next?.start ?? arena + size;
      const slack = piece.block && this.shape.usedUncounted === undefined ? MOST_OVERHEAD : 0;
      const misfit = this.misfit(moment, piece) ?? (piece.end > limit ? this.overrun(moment, piece, next) : undefined);
      if (misfit) defects.push(misfit);
      else if (piece.end + slack < limit && !chain.defect)
        gaps.push(this.gap(moment, previous, chain, piece.end, limit, piece));
      else if (piece.end === limit && !piece.block && next && !next.block) gaps.push(this.touching(moment, piece));
    }
    const [lowest, lowestBefore] = [pieces[0]?.start ?? arena + size, previous && this.lowestStart(previous)];
    if (lowestBefore !== undefined && lowest > lowestBefore && !chain.defect)
      gaps.unshift(this.gap(moment, previous, chain, lowestBefore, lowest));
    // A block without room for a link does harm when it is freed, and may do so while it is cut from its hole.
    const whileLive = moment.call.role === 'Free' ? previous : defects.length > 0 ? moment : undefined;
    return [
      ...(whileLive ? this.cramped(whileLive, moment.call.block) : []),
      ...defects,
      ...gaps,
      ...this.disorder(moment, chain),
    ];
  }

  private piecesOf(moment: Moment, { nodes }: Chain): Piece[] {
    const { header, uncounted, usedUncounted } = this.shape;
    const holes = nodes.map(({ start, link }) => ({
      start,
      link,
      end: start + this.sizeOf(moment, start) + uncounted,
    }));
    const blocks = moment.live.map((block) => {
      const start = block.address - header;
      const end =
        usedUncounted === undefined ? block.address + block.size : start + this.sizeOf(moment, start) + usedUncounted;
      return { start, end, block };
    });
    return [...holes, ...blocks].sort((a, b) => a.start - b.start);
  }

  private lowestStart(moment: Moment): Address | undefined {
    const { arena, size } = moment.attempt;
    return this.piecesOf(moment, followChain(moment, this.shape, arena + size))[0]?.start;
  }

  private sizeOf(moment: Moment, start: Address): number {
    return ((moment.word(start + this.shape.sizeAt) ?? 0) & this.shape.mask) >>> 0;
  }

  /** What a hole needs for its size and its link. */
  private get nodeBytes(): number {
    return Math.max(this.shape.sizeAt, this.shape.nextAt) + 4;
  }

  /** A piece that is too small for what it must hold. */
  private misfit(moment: Moment, piece: Piece): Defect | undefined {
    const { start, end, block } = piece;
    const key = `small ${start}`;
    if (!block) {
      const objection = () => t('a free block needs {0} {0|byte|bytes} for its size and its link', this.nodeBytes);
      return end - start < this.nodeBytes
        ? { key, kind: 'size', words: () => [this.sizeWord(moment, piece, objection())] }
        : undefined;
    }
    if (this.shape.usedUncounted === undefined) return undefined;
    if (this.shape.header < this.shape.sizeAt + 4) {
      const message = (call: string) =>
        t(
          "The allocator's records first become wrong in {0}: it returns the address of the block's own header, so the user's data overwrites the size.",
          call,
        );
      return { key, kind: 'size', words: () => [], message };
    }
    const short = block.address + block.size - end;
    const objection = () => t('that makes the block {0} {0|byte|bytes} too short for the request', short);
    return short > 0 ? { key, kind: 'size', words: () => [this.sizeWord(moment, piece, objection())] } : undefined;
  }

  private overrun(moment: Moment, piece: Piece, next: Piece | undefined): Defect {
    const { arena, size } = moment.attempt;
    const limit = next?.start ?? arena + size;
    const right = Math.max(0, this.sizeOf(moment, piece.start) - (piece.end - limit));
    const words = () => {
      const room = hex(right);
      let objection = t('only {0} {0|byte is|bytes are} left before the end of the partition', room);
      if (next?.block)
        objection = t('only {0} {0|byte is|bytes are} left before block {1}', room, blockName(next.block));
      else if (next) objection = t('only {0} {0|byte is|bytes are} left before the next free block', room);
      const link =
        next?.link === undefined
          ? []
          : [linkWord(moment, this.shape, next.link, t('that lies inside the block before it'))];
      return [this.sizeWord(moment, piece, objection), ...link];
    };
    return { key: `over ${piece.end}`, kind: 'size', words, right };
  }

  /** The bytes from `start` to `end` are in no piece. Either a size is too small, or a link skips them. */
  private gap(
    moment: Moment,
    previous: Moment | undefined,
    chain: Chain,
    start: Address,
    end: Address,
    before?: Piece,
  ): Defect {
    const words = () => {
      const [length, place] = [end - start, addressText(moment.attempt, start)];
      const skipping = chain.nodes.find((node) => node.start > start)?.link ?? chain.lastLink;
      const isChanged = ({ address, value }: BadWord) => previous?.word(address) !== value;
      const link = linkWord(
        moment,
        this.shape,
        skipping,
        t('that leaves the {0} free {0|byte|bytes} at {1} out of the chain', length, place),
      );
      if (!before) return [link];
      const size = this.sizeWord(
        moment,
        before,
        t('that leaves the {0} {0|byte|bytes} after it outside every block', length),
      );
      const isAboutSize = before.block
        ? moment.call.role === 'Alloc' && before.block === moment.call.block && length <= MOST_OVERHEAD
        : isChanged(size)
          ? length <= MOST_OVERHEAD || !isChanged(link)
          : !isChanged(link);
      if (isAboutSize) return length < this.nodeBytes ? [size] : [size, link];
      return before.block && !isChanged(size) ? [link] : [link, size];
    };
    // What Init leaves unused at the end is only waste, so it is blamed on no call.
    return { key: `gap ${start}`, kind: previous ? 'size' : 'waste', words };
  }

  private touching(moment: Moment, hole: Piece): Defect {
    const objection = () => t('the next free block begins right after it, and the two are not merged');
    return { key: `touch ${hole.end}`, kind: 'order', words: () => [this.sizeWord(moment, hole, objection())] };
  }

  private disorder(moment: Moment, { nodes }: Chain): Defect[] {
    const node = nodes.find(({ start }, index) => start < (nodes[index - 1]?.start ?? 0));
    if (!node) return [];
    const words = () => [linkWord(moment, this.shape, node.link, t('that puts the chain out of address order'))];
    return [{ key: 'disorder', kind: 'order', words }];
  }

  private cramped(moment: Moment, wanted: Block | undefined): Defect[] {
    if (this.shape.usedUncounted === undefined) return [];
    const piece = this.piecesOf(moment, { nodes: [], lastLink: 0 }).find(({ block }) => block === wanted);
    if (!piece?.block || piece.end - piece.start >= this.nodeBytes || this.misfit(moment, piece)) return [];
    const objection = () =>
      t(
        'that makes a block of {0} {0|byte|bytes}, and a free block needs {1} for its size and its link',
        piece.end - piece.start,
        this.nodeBytes,
      );
    return [
      {
        key: `cramped ${piece.start}`,
        kind: 'size',
        since: piece.block,
        words: () => [this.sizeWord(moment, piece, objection())],
      },
    ];
  }

  private sizeWord(moment: Moment, { start, block }: Piece, objection: string): BadWord {
    const name = block
      ? t('the size of block {0}', blockName(block))
      : t('the size of the free block at {0}', addressText(moment.attempt, start));
    return badWord(moment, start + this.shape.sizeAt, name, objection);
  }
}
