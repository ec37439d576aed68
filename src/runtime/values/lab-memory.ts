import { byteSize } from '../../base/format';
import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import { Closure, LabRecord, Scope } from './value';

const OBJECT_BYTES = 160;
const SLOT_BYTES = 16;
const LEAST_BETWEEN_MEASURES = 32 * 1024 * 1024;

/** Enforces a lab's memory limit. It counts every new value, and only sometimes measures what is still reachable. */
export class LabMemory {
  private allowance = LEAST_BETWEEN_MEASURES;

  constructor(private readonly roots: () => unknown[]) {}

  chargeSlots(slots: number, objects = 1): void {
    this.charge(objects * OBJECT_BYTES + slots * SLOT_BYTES);
  }

  /** For a value that was just made, with all that it holds. */
  chargeValue(value: unknown): void {
    if (typeof value === 'string') this.charge(value.length * 2);
    else if (typeof value === 'object') this.charge(measure([value]));
  }

  private charge(bytes: number): void {
    this.allowance -= bytes;
    if (this.allowance >= 0) return;
    const held = measure(this.roots());
    if (held > LIMITS.labMemoryBytes) {
      throw new InputError(t("a lab's lists and strings may hold at most {0}", byteSize(LIMITS.labMemoryBytes)));
    }
    this.allowance = Math.max(LEAST_BETWEEN_MEASURES, held / 2);
  }
}

function measure(roots: unknown[]): number {
  const seen = new Set<unknown>();
  const waiting = [roots];
  let bytes = 0;
  for (let items = waiting.pop(); items && bytes <= LIMITS.labMemoryBytes; items = waiting.pop()) {
    bytes += OBJECT_BYTES + items.length * SLOT_BYTES;
    for (const item of items) {
      if (typeof item === 'string') bytes += item.length * 2;
      if (typeof item !== 'object' || seen.has(item)) continue;
      seen.add(item);
      waiting.push(contentsOf(item));
    }
  }
  return bytes;
}

function contentsOf(item: unknown): unknown[] {
  if (Array.isArray(item)) return item;
  if (item instanceof Scope) return [...item.values, item.parent];
  if (item instanceof Closure) return [item.scope];
  return item instanceof LabRecord ? Object.values(item.fields) : [];
}
