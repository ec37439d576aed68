import { byteSize } from '../../base/format';
import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import type { Fit } from '../../model/allocator-state';
import { BOOT_SITE, Refusal } from '../../kernel/core/context';
import { FlatKernel } from '../../kernel/flat/flat-kernel';
import { type Address, PAGE_SIZE } from '../../machine/memory';
import { Ram } from '../../machine/ram';
import type { EmulatorState } from '../builtins/emulator-state';

/** What a malloc trace is replayed on. */
export interface TraceHeap {
  /** `visited` is unknown for a student's code. */
  readonly usage: { readonly highWater: number; readonly peakLive: number; readonly visited?: number };
  /** With NULL it allocates. */
  reallocate(address: Address, size: number): Address;
  free(address: Address): unknown;
}

/** Past the first page, so that no block is at NULL. */
const HEAP_START = PAGE_SIZE;

/** Boots a flat machine whose heap has exactly `size` bytes and, unlike a lab's, no shell records in it. */
export function bootTraceHeap(emulator: EmulatorState, size: number, fit: Fit): TraceHeap {
  if (size > LIMITS.ramBytes)
    throw new InputError(t('the size for a malloc trace is at most {0}', byteSize(LIMITS.ramBytes)));
  const end = HEAP_START + size;
  emulator.context.site = Object.freeze({ ...BOOT_SITE, name: 'heap' });
  try {
    const kernel = new FlatKernel(emulator.context, new Ram(end), { start: HEAP_START, end, fit });
    emulator.booted = kernel;
    return kernel.heap;
  } catch (error) {
    throw error instanceof Refusal ? new InputError(error.message) : error;
  }
}
