import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import { whyRefused } from '../../decode/segment-words';
import type { Address } from '../../machine/memory';
import type { Snapshot } from '../../model/snapshot';
import {
  extentOf,
  offsetCount,
  segmentWriter,
  splitBySegment,
  walkSegments,
  type Segment,
  type SegmentAccess,
  type SegmentAddress,
  type SegmentTable,
} from '../../translation/segments';
import { MOST_ADDRESS_BITS, PHYSICAL_LIMIT } from '../../translation/textbook-scheme';
import { Refusal, type CallContext } from '../core/context';
import { invalid, requireNotNegative, requireWithin } from './checks';
import { bitsFor } from './mmu-setup';
import { segmentSteps } from './segment-story';

export interface SegmentOptions {
  readonly addressBits?: number;
  readonly segmentBits?: number;
  readonly decimal: boolean;
}

/** The segment table of a textbook's problem. */
export class SegmentUnit {
  readonly table: SegmentTable;
  private readonly write: (value: number) => string;
  private last: SegmentAccess | undefined = undefined;

  constructor(
    private readonly context: CallContext,
    segments: readonly Segment[],
    { addressBits, segmentBits, decimal }: SegmentOptions,
  ) {
    if (segments.length < 1 || segments.length > LIMITS.segments)
      throw invalid(t('a segment table has from 1 to {0} {0|row|rows}', LIMITS.segments));
    this.table = Object.freeze({ segments, bits: splitOf(segments.length, addressBits, segmentBits), decimal });
    this.write = segmentWriter(this.table);
    segments.forEach((segment, index) => checkSegment(this.table, segment, index));
  }

  /** With `segment`, `address` is the offset. Without it, the top bits of the address name the segment. */
  translate(address: Address, segment: number | undefined, write: boolean): SegmentAddress & { physical: Address } {
    const { context, table } = this;
    const access = Object.freeze({ ...this.locate(address, segment), write });
    const walk = walkSegments(table, access);
    this.last = access;
    if (context.observer)
      for (const step of segmentSteps(table, walk, segment === undefined ? address : undefined)) context.observer(step);
    if (walk.physical === undefined) throw new Refusal('segment-fault', whyRefused(table, walk));
    return { physical: walk.physical, segment: walk.segment, offset: walk.offset };
  }

  describe(): Pick<Snapshot, 'segments'> {
    return { segments: { ...this.table, last: this.last } };
  }

  private locate(address: Address, segment: number | undefined): SegmentAddress {
    const { table } = this;
    const { bits } = table;
    requireNotNegative({ address, segment });
    if (segment === undefined && !bits && table.segments.length > 1)
      throw invalid(t('which segment is meant? Give translate a segment, or give segmentsInit the addressBits'));
    if (bits)
      requireWithin(
        'address',
        address,
        0,
        2 ** (bits.offset + (segment === undefined ? bits.segment : 0)) - 1,
        this.write,
      );
    return segment === undefined ? splitBySegment(table, address) : { segment, offset: address };
  }
}

function splitOf(rows: number, addressBits: number | undefined, segmentBits: number | undefined): SegmentTable['bits'] {
  if (addressBits === undefined) {
    if (segmentBits === undefined) return undefined;
    throw invalid(t('segmentBits needs addressBits too'));
  }
  const least = bitsFor(rows);
  requireWithin('addressBits', addressBits, least + 1, MOST_ADDRESS_BITS);
  requireWithin('segmentBits', segmentBits ?? least, least, addressBits - 1);
  return { segment: segmentBits ?? least, offset: addressBits - (segmentBits ?? least) };
}

function checkSegment(table: SegmentTable, segment: Segment, index: number): void {
  const { base, limit, down } = segment;
  const write = segmentWriter(table);
  const { start, end } = extentOf(segment);
  if (base < 0 || limit < 0) throw invalid(t('segment {0} has a negative base or limit', index));
  if (down && !table.bits)
    throw invalid(t('segment {0} grows down from its highest offset, so segmentsInit needs the addressBits', index));
  if (limit > offsetCount(table))
    throw invalid(
      t(
        'segment {0} has the limit {1}, but an address has room for only {2} offsets',
        index,
        write(limit),
        write(offsetCount(table)),
      ),
    );
  if (start < 0)
    throw invalid(
      t('segment {0} grows down from {1} by {2}, which is below address 0', index, write(base), write(limit)),
    );
  if (end > PHYSICAL_LIMIT)
    throw invalid(t('segment {0} ends past the highest physical address, {1}', index, write(PHYSICAL_LIMIT - 1)));
}
