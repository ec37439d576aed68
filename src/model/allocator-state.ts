import type { Place } from '../base/input-error';
import type { Address } from '../machine/memory';

export const FITS = ['first', 'next', 'best', 'worst'] as const;
export type Fit = (typeof FITS)[number];

/** How a coremap sorts its holes. With `front` or `back` it does not: a freed range goes to that end. */
export const LIST_ORDERS = ['address', 'front', 'back', 'size-up', 'size-down'] as const;
export type ListOrder = (typeof LIST_ORDERS)[number];

/** A block that compaction moved. `size` includes its padding. */
export interface Move {
  readonly from: Address;
  readonly to: Address;
  readonly size: number;
}

/** Where a kernel call was made. */
export interface Site extends Place {
  /** The variable that took the result, such as `a` or `got[2]`. */
  readonly name?: string;
  /** Absent for the user's input; `shell` for the built-in commands; `boot` for the kernel; else a C file's path. */
  readonly source?: string;
}

/**
 * The shadow record of an allocation: what the kernel itself cannot know.
 *
 *   start     address              address + size       end
 *   | header  | what was asked for | padding            |
 */
export interface Block {
  readonly address: Address;
  readonly size: number;
  readonly start: Address;
  readonly end: Address;
  readonly site: Site;
  /** The kernel call that made it, counted from 1; 0 for boot. */
  readonly call: number;
}

/** A structure's field, as it is named in the C code of its course. */
export interface FieldLayout {
  readonly name: string;
  readonly offset: number;
  readonly bytes: 1 | 2 | 4;
}

export interface RecordLayout {
  /** `EMB`, `EEB`, `dPartition`... */
  readonly name: string;
  readonly bytes: number;
  readonly fields: readonly FieldLayout[];
  /** False for records that the kernel keeps outside RAM, whose fields have no address. */
  readonly inRam: boolean;
}

/** A record decoded from memory. `values` follows `layout.fields`. */
export interface RecordState {
  readonly address: Address;
  readonly layout: RecordLayout;
  readonly values: readonly number[];
}

export interface Hole {
  readonly start: Address;
  readonly size: number;
  /** The fields of the record at `start`, following the allocator's `holeLayout`. */
  readonly values?: readonly number[];
}

/** Where a walk had to stop. The holes before it are still listed. */
export interface Damage {
  /** The bad field. */
  readonly address: Address;
  readonly length: number;
  readonly message: string;
  /** The lab's write that broke it, if one did. */
  readonly write?: { readonly site: Site; readonly call: number; readonly address: Address; readonly length: number };
}

/** Sizes are in bytes. */
export interface Statistics {
  readonly free: number;
  readonly largest: number;
  readonly holes: number;
  readonly blocks: number;
  /** The sum of the sizes asked for. */
  readonly used: number;
  /** Internal fragmentation: padding inside live blocks. */
  readonly internal: number;
  /** External fragmentation: free bytes outside the largest hole. */
  readonly external: number;
  /** Handle, tables and headers. */
  readonly overhead: number;
  /** Absent for a student's code, where it cannot be known. */
  readonly visited?: number;
}

/** `mm` is the heap of a student's `mm.c`. */
export type AllocatorKind =
  'dPartition' | 'dPartitionTable' | 'eFPartition' | 'eFPartitionFlags' | 'coremap' | 'buddy' | 'mm';

export interface AllocatorState {
  /** Unique on this machine and stable across stops. */
  readonly id: string;
  /** The allocator or pool in whose block this one lives. */
  readonly parent?: string;
  readonly kind: AllocatorKind;
  /** `site.name` is its name: `heap`, or the variable that holds its handle. */
  readonly site: Site;
  readonly start: Address;
  readonly size: number;
  /** False where the addresses are only numbers. */
  readonly inRam: boolean;
  readonly fit?: Fit;
  readonly handle?: RecordState;
  readonly holeLayout?: RecordLayout;
  /** What lies at each live block's `start`. */
  readonly headerLayout?: RecordLayout;
  /** The used entries of an index table. */
  readonly entries?: readonly RecordState[];
  /** In the order in which the structure links them. */
  readonly holes: readonly Hole[];
  /** The records could not be read, so `holes` and the figures that follow from them have no meaning. */
  readonly areHolesUnknown?: boolean;
  /** Live blocks by address. A block that has not changed is the same object in the next snapshot. */
  readonly blocks: readonly Block[];
  /** The start of the hole at which next fit will begin. */
  readonly rover?: Address;
  /** A student's coremap whose last entry does not lead back to the first. */
  readonly isOpenList?: boolean;
  /** A buddy system's smallest block. Its tree follows from `holes` and `blocks`. */
  readonly smallest?: number;
  /** What a coremap's compaction has moved, until its next allocation or free. Absent if too many to draw. */
  readonly moves?: readonly Move[];
  readonly damage?: Damage;
  readonly statistics: Statistics;
}
