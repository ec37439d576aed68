/**
 * A checkpoint saves every object that can be reached from a root, and restores them in place, so references to them
 * stay valid.
 *
 * To be saved, state must be ordinary data: fields (not `#private`), arrays, Maps, Sets and typed arrays.
 * Frozen objects and functions count as constants, so a closure must not hide anything mutable.
 * What is too large to copy each time implements `Saveable`.
 */

export const SAVE = Symbol('save');

export interface Saved {
  /** About how many bytes this copy holds that it does not share. */
  readonly bytes: number;
  /** Immutable pieces that other checkpoints may hold too. */
  readonly shared?: { readonly pieces: readonly (object | undefined)[]; readonly bytesEach: number };
  restore(): void;
}

export interface Saveable {
  [SAVE](): Saved;
}

const OBJECT_BYTES = 160;
const SLOT_BYTES = 8;

export class Checkpoint {
  readonly parts: Saved[] = [];

  constructor(root: object) {
    const seen = new Set<object>();
    const waiting: object[] = [];
    const reach = (value: unknown): void => {
      if (typeof value !== 'object' || value === null || seen.has(value) || Object.isFrozen(value)) return;
      seen.add(value);
      waiting.push(value);
    };
    reach(root);
    for (let next = waiting.pop(); next; next = waiting.pop()) this.parts.push(save(next, reach));
  }

  restore(): void {
    for (const part of this.parts) part.restore();
  }
}

type Reach = (value: unknown) => void;

function save(object: object, reach: Reach): Saved {
  if (Array.isArray(object)) return saveArray(object, reach);
  if (SAVE in object) return (object as Saveable)[SAVE]();
  if (ArrayBuffer.isView(object)) return saveView(object);
  if (object instanceof Map) return saveMap(object, reach);
  if (object instanceof Set) return saveSet(object, reach);
  return saveFields(object as Record<string, unknown>, reach);
}

function saveArray(array: unknown[], reach: Reach): Saved {
  const items = array.slice();
  for (const item of items) reach(item);
  return {
    bytes: OBJECT_BYTES + items.length * SLOT_BYTES,
    restore() {
      array.length = Math.min(array.length, items.length);
      for (let index = 0; index < items.length; index++) array[index] = items[index];
    },
  };
}

function saveView(view: ArrayBufferView): Saved {
  const live = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  const copy = live.slice();
  return { bytes: OBJECT_BYTES + copy.length, restore: () => live.set(copy) };
}

function saveMap(map: Map<unknown, unknown>, reach: Reach): Saved {
  const keys = [...map.keys()];
  const values = [...map.values()];
  keys.forEach(reach);
  values.forEach(reach);
  return {
    bytes: OBJECT_BYTES + keys.length * 2 * SLOT_BYTES,
    restore() {
      map.clear();
      keys.forEach((key, index) => map.set(key, values[index]));
    },
  };
}

function saveSet(set: Set<unknown>, reach: Reach): Saved {
  const members = [...set];
  members.forEach(reach);
  return {
    bytes: OBJECT_BYTES + members.length * SLOT_BYTES,
    restore() {
      set.clear();
      for (const member of members) set.add(member);
    },
  };
}

function saveFields(object: Record<string, unknown>, reach: Reach): Saved {
  const fields = { ...object };
  const values = Object.values(fields);
  values.forEach(reach);
  return {
    bytes: OBJECT_BYTES + values.length * SLOT_BYTES,
    restore() {
      for (const key of Object.keys(object)) if (!(key in fields)) object[key] = undefined;
      Object.assign(object, fields);
    },
  };
}
