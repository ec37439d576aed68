/**
 * Segmentation. With a single segment it is relocation by a base and a limit.
 *
 *   address   | segment | offset |
 */
import { hex } from '../base/format';
import type { Address } from '../machine/memory';

export interface Segment {
  readonly base: Address;
  /** Its length in bytes. */
  readonly limit: number;
  /** It lies below its base, and is reached by the highest offsets, as a stack is. */
  readonly down: boolean;
  readonly writable: boolean;
}

/** Plain JSON, so that a snapshot can carry it. */
export interface SegmentTable {
  readonly segments: readonly Segment[];
  /** How an address splits. Absent where a problem gives the segment and the offset separately. */
  readonly bits?: { readonly segment: number; readonly offset: number };
  /** Whether its problem is written in decimal, so that messages should be too. */
  readonly decimal: boolean;
}

export interface SegmentAddress {
  readonly segment: number;
  readonly offset: number;
}

export interface SegmentAccess extends SegmentAddress {
  readonly write: boolean;
}

export type SegmentFault = 'no-segment' | 'past-limit' | 'read-only';

export interface SegmentWalk extends SegmentAccess {
  /** Undefined where the table has no such row. */
  readonly entry: Segment | undefined;
  /** From the base to the byte. It is negative in a segment that grows down. */
  readonly distance: number;
  /** One of these two is undefined. */
  readonly physical: Address | undefined;
  readonly fault: SegmentFault | undefined;
}

/** How many offsets an address can hold. */
export const offsetCount = ({ bits }: SegmentTable): number => (bits ? 2 ** bits.offset : Infinity);

export function splitBySegment(table: SegmentTable, address: Address): SegmentAddress {
  return { segment: Math.floor(address / offsetCount(table)), offset: address % offsetCount(table) };
}

/** A read of a whole address. Undefined where the table does not say how one splits, or it has too many bits. */
export function accessTo(table: SegmentTable, address: Address): SegmentAccess | undefined {
  const { bits, segments } = table;
  const splits = bits ? address < 2 ** (bits.segment + bits.offset) : segments.length === 1;
  return splits ? { ...splitBySegment(table, address), write: false } : undefined;
}

export function walkSegments(table: SegmentTable, access: SegmentAccess): SegmentWalk {
  const entry = table.segments[access.segment];
  const distance = entry?.down ? access.offset - offsetCount(table) : access.offset;
  const fault = faultOf(entry, distance, access.write);
  return { ...access, entry, distance, fault, physical: entry && !fault ? entry.base + distance : undefined };
}

function faultOf(entry: Segment | undefined, distance: number, write: boolean): SegmentFault | undefined {
  if (!entry) return 'no-segment';
  if (entry.down ? -distance > entry.limit : distance >= entry.limit) return 'past-limit';
  return write && !entry.writable ? 'read-only' : undefined;
}

/** The physical bytes of a segment: from `start` up to, but not including, `end`. */
export function extentOf({ base, limit, down }: Segment): { start: Address; end: Address } {
  return down ? { start: base - limit, end: base } : { start: base, end: base + limit };
}

/**
 * Books write most segment tables in decimal.
 * A table is shown in hexadecimal only if all its bases are round in hexadecimal.
 */
export function segmentWriter({ segments, decimal }: SegmentTable, inHex = !decimal): (value: number) => string {
  const round = segments.every(({ base }) => base % 0x100 === 0) && segments.some(({ base }) => base % 1000 !== 0);
  return inHex && round ? (value) => hex(value) : String;
}
