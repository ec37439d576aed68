/** What the decoders of the partitions share. */
import { hex } from '../base/format';
import { t } from '../base/messages';
import type { Address, ReadonlyMemory } from '../machine/memory';
import type { Damage, Hole, RecordLayout, RecordState } from '../model/allocator-state';

export const WORD = 4;

/** Where a partition's records may lie. Links that leave `first` to `end` are damage. */
export interface Region {
  readonly handle: Address;
  /** The lowest address of a block. */
  readonly first: Address;
  readonly end: Address;
}

/** What a partition's bytes say, as far as they make sense. */
export interface Decoded {
  readonly handle?: RecordState;
  readonly holeLayout?: RecordLayout;
  readonly entries?: readonly RecordState[];
  readonly holes: Hole[];
  readonly damage?: Damage;
}

/** A record in RAM whose fields are words at these offsets. */
export function wordLayout(name: string, offsets: Readonly<Record<string, number>>): RecordLayout {
  const fields = Object.entries(offsets).map(([field, offset]) => ({ name: field, offset, bytes: WORD }) as const);
  return Object.freeze({ name, bytes: Math.max(...Object.values(offsets)) + WORD, fields, inRam: true });
}

export function readRecord(memory: ReadonlyMemory, address: Address, layout: RecordLayout): RecordState {
  const values = layout.fields.map(({ offset, bytes }) => {
    if (bytes === WORD) return memory.read32(address + offset);
    return bytes === 2 ? memory.read16(address + offset) : memory.read8(address + offset);
  });
  return { address, layout, values };
}

export function damagedWord(address: Address, message: string): Damage {
  return { address, length: WORD, message };
}

export function unreadable(address: Address, layout: RecordLayout): Damage {
  return damagedWord(address, t('the {0} at {1} cannot be read', layout.name, hex(address)));
}

/** The first field of a handle that no longer holds what was put there. `expected` follows the fields. */
export function changedField(handle: RecordState, expected: readonly number[]): Damage | undefined {
  for (const [index, value] of expected.entries()) {
    const field = handle.layout.fields[index];
    const found = handle.values[index] ?? 0;
    if (!field || found === value) continue;
    const message = t(
      '{0} in the handle at {1} is {2}, but should be {3}',
      field.name,
      hex(handle.address),
      hex(found),
      hex(value),
    );
    return damagedWord(handle.address + field.offset, message);
  }
  return undefined;
}
