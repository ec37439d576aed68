/**
 * An eFPartition whose free blocks form a chain. There must be n blocks, free or used, inside the arena and without
 * overlap.
 */
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';
import { FIELDS } from '../../../student-code/records/prober';
import { addressText } from '../notation';
import { GUARD_SIZE } from '../sequence';
import type { Moment } from './moments';
import { type Chain, type ChainShape, type Defect, followChain, linkWord, type Reading } from './reading';

/** The most that a header and the rounding of a block take. */
const MOST_OVERHEAD = 24;

/** Every layout that agrees with what Init and the first Alloc did. */
export function fixedReadings([fresh, second]: readonly Moment[]): Reading[] {
  if (!fresh) return [];
  const { arena, size } = fresh.attempt;
  const at = (address: Address) => fresh.word(address) ?? 0;
  const heads = FIELDS.map((offset) => arena + offset).filter(
    (link) => at(link) > link && at(link) < arena + size + GUARD_SIZE,
  );
  return heads.flatMap((head, rank) => {
    const gap = (second?.live[0]?.address ?? 0) - at(head);
    const header = gap >= 0 && gap <= MOST_OVERHEAD ? gap : 0;
    // The handle's link lies before every block.
    if (heads.some((other) => at(other) <= head)) return [];
    return FIELDS.slice(0, 4).map((nextAt) => new FixedReading({ head, nextAt, header }, 0.05 * rank + 0.01 * nextAt));
  });
}

class FixedReading implements Reading {
  constructor(
    private readonly shape: ChainShape,
    readonly oddness: number,
  ) {}

  defects(moment: Moment, previous: Moment | undefined): Defect[] {
    const { sequence, arena, size } = moment.attempt;
    if (sequence.allocator !== 'eFPartition') return [];
    const chain = followChain(moment, this.shape, arena + size + GUARD_SIZE);
    const defect =
      this.crowding(moment, chain, sequence.perSize) ??
      this.surplus(moment, chain, sequence.n) ??
      this.overhang(moment, chain, sequence) ??
      chain.defect ??
      this.shortage(moment, previous, chain, sequence.n);
    return defect ? [defect] : [];
  }

  private crowding(moment: Moment, { nodes }: Chain, perSize: number): Defect | undefined {
    const { header } = this.shape;
    const starts = moment.live.map(({ address }) => address - header);
    for (const { start, link } of nodes) {
      const other = starts.find((each) => Math.abs(each - start) < header + perSize);
      if (other !== undefined) {
        const objection = () =>
          t(
            'that is only {0} {0|byte|bytes} from the block at {1}, and a block needs {2}',
            Math.abs(other - start),
            addressText(moment.attempt, other),
            header + perSize,
          );
        return { key: 'crowded', kind: 'size', words: () => [linkWord(moment, this.shape, link, objection())] };
      }
      starts.push(start);
    }
    return undefined;
  }

  private surplus(moment: Moment, { nodes }: Chain, n: number): Defect | undefined {
    const extra = nodes[n - moment.live.length];
    if (!extra) return undefined;
    const words = () => [linkWord(moment, this.shape, extra.link, t('that makes more blocks than n = {0}', n))];
    return { key: `link ${extra.start}`, kind: 'link', words, right: 0 };
  }

  /** Init and TotalSize disagree. We assume that Init is right if it leaves no gaps between the blocks. */
  private overhang(
    moment: Moment,
    { nodes }: Chain,
    { perSize, n }: { perSize: number; n: number },
  ): Defect | undefined {
    const { arena, size } = moment.attempt;
    const length = this.shape.header + perSize;
    const outside = nodes.find(({ start }) => start + length > arena + size);
    if (!outside) return undefined;
    const starts = nodes.map(({ start }) => start).sort((a, b) => a - b);
    const [first = 0, second = first + length] = starts;
    const isTight =
      second - first < length + 8 &&
      first - this.shape.head <= 12 &&
      starts.every((start, index) => start === first + index * (second - first));
    if (moment.call.role !== 'Init' || !isTight) {
      const objection = () => t('a block there does not fit in the partition of {0} {0|byte|bytes}', size);
      return { key: 'overhang', kind: 'size', words: () => [linkWord(moment, this.shape, outside.link, objection())] };
    }
    const message = () =>
      t(
        'eFPartitionTotalSize gives {0} {0|byte|bytes}, but eFPartitionInit puts the first of {1} {1|block|blocks} at {2} and needs at least {3}.',
        size,
        n,
        addressText(moment.attempt, first),
        first - arena + (n - 1) * (second - first) + length,
      );
    return { key: 'overhang', kind: 'size', since: 'TotalSize', words: () => [], message };
  }

  private shortage(
    moment: Moment,
    previous: Moment | undefined,
    { nodes, lastLink }: Chain,
    n: number,
  ): Defect | undefined {
    const lost = n - moment.live.length - nodes.length;
    if (lost <= 0) return undefined;
    const words = () => {
      const links = [lastLink, ...nodes.map(({ link }) => link)];
      const changed = links.filter((link) => previous && previous.word(link) !== moment.word(link));
      const objection = t('that leaves {0} free {0|block|blocks} out of the chain', lost);
      return (changed.length > 0 ? changed : [previous ? this.shape.head : lastLink]).map((link) =>
        linkWord(moment, this.shape, link, objection),
      );
    };
    return { key: `short ${lost}`, kind: 'size', words };
  }
}
