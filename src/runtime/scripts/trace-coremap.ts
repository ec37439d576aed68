import { InputError } from '../../base/input-error';
import type { Fit } from '../../model/allocator-state';
import { BaseAllocator } from '../../kernel/core/base-allocator';
import { Refusal } from '../../kernel/core/context';
import type { Emulator } from '../targets/emulator';
import type { Arguments } from '../targets/target';
import type { Value } from '../values/value';
import type { Settings } from './options';
import { builtin } from './trace-script';

export const DEFAULT_COREMAP_SIZE = 1000;

/** The coremap that a file of commands or requests works on. Its addresses are only numbers. */
export class TraceCoremap {
  readonly size: number;
  readonly base: number;

  constructor(
    private readonly emulator: Emulator,
    private readonly settings: Settings,
    readonly fit: Fit,
  ) {
    const { partitions, size, base = 0 } = settings;
    this.size =
      size ?? partitions?.reduce((sum, each) => sum + each) ?? emulator.source?.coremapSize ?? DEFAULT_COREMAP_SIZE;
    this.base = base;
  }

  /** The emulator's, or a student's. */
  get map(): BaseAllocator | undefined {
    const all = this.emulator.booted?.allocators.all ?? [];
    return all.filter((allocator) => allocator instanceof BaseAllocator).find(({ kind }) => kind === 'coremap');
  }

  /** `[start, size]` for each hole, in the list's order. */
  holes(): number[][] {
    return this.map?.holes().map(({ start, size }) => [start, size]) ?? [];
  }

  start(): void {
    const { rover = 'stay', overlap = 'error', split = true, merge = true, order = 'address' } = this.settings;
    const { partitions, align = 1, minBlock = 1 } = this.settings;
    const { context } = this.emulator;
    const earlier = context.notices;
    let end = this.base;
    const holes = partitions?.map((size) => [(end += size) - size, size]);
    context.notices = [];
    context.site = { line: 1, column: 1, name: 'coremap' };
    this.call('coremapInit', [
      this.size,
      this.base,
      this.fit,
      rover,
      overlap,
      holes,
      split,
      merge,
      order,
      align,
      minBlock,
    ]);
    const refusal = context.notices.find((notice) => notice.type === 'failure');
    if (refusal) throw new InputError(refusal.message);
    // What booting printed has nothing to do with this input.
    context.notices = earlier;
  }

  /** A refusal is handled here, so that the table is still printed after the call. */
  call(name: string, args: Arguments): Value {
    try {
      return this.emulator.performer(builtin(name))(args) as Value;
    } catch (error) {
      if (error instanceof Refusal) return this.emulator.context.fail(error.kind, error.message);
      throw error;
    }
  }
}
