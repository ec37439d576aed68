import { t } from '../../base/messages';
import type { Address } from '../../machine/memory';
import { Refusal } from '../core/context';
import type { Kernel } from '../core/kernel';
import type { DPartition } from '../allocators/partitions/d-partition';
import { EFPartition } from '../allocators/partitions/ef-partition';
import { totalSize } from '../allocators/partitions/equal-blocks';

/**
 * A task block.
 *
 *   | id | function | state: 0 ready, 1 running |
 */
const TASK = { bytes: 12, id: 0, function: 4, state: 8 } as const;
const READY = 0;
const RUNNING = 1;

export interface Task {
  readonly block: Address;
  readonly pool: EFPartition;
  /** The kernel call that made it. This distinguishes it from a later task in the same block. */
  readonly call: number;
}

/** Tasks run to their end, first come, first served. Their blocks come from an eFPartition on the heap. */
export class Tasks {
  private pool: EFPartition | undefined = undefined;
  /** In the order of their creation. */
  private readonly ready = new Map<Address, Task>();
  private created = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly heap: DPartition,
  ) {}

  /** taskPoolInit. Returns the handle, or 0 if the heap has no room. */
  initPool(count: number): Address {
    const start = this.heap.allocate(totalSize(TASK.bytes, count, 'chain'));
    if (start !== 0) this.pool = new EFPartition(this.kernel, start, TASK.bytes, count);
    return start;
  }

  /** createTask. `code` is the function's address. Returns the block, or 0 if none is left. */
  create(code: Address): Address {
    const { memory, context } = this.kernel;
    const pool = this.newestPool();
    const block = pool.allocate();
    if (block === 0) return 0;
    memory.write32(block + TASK.id, ++this.created);
    memory.write32(block + TASK.function, code);
    memory.write32(block + TASK.state, READY);
    this.ready.delete(block);
    this.ready.set(block, Object.freeze({ block, pool, call: context.call }));
    return block;
  }

  destroy(block: Address): 1 {
    const task = this.ready.get(block);
    (task && this.exists(task) ? task.pool : this.newestPool()).free(block);
    this.ready.delete(block);
    return 1;
  }

  /** Takes the oldest task off the queue. */
  dispatch(): Task | undefined {
    for (const task of this.ready.values()) {
      this.ready.delete(task.block);
      if (!this.exists(task)) continue;
      this.kernel.memory.write32(task.block + TASK.state, RUNNING);
      return task;
    }
    return undefined;
  }

  /** The address of a task's function. */
  code({ block }: Task): Address {
    return this.kernel.memory.read32(block + TASK.function);
  }

  /** Gives an ended task's block back, unless the task destroyed itself. */
  finish(task: Task): void {
    if (this.exists(task)) task.pool.free(task.block);
  }

  private exists({ block, pool, call }: Task): boolean {
    return this.kernel.allocators.all.includes(pool) && pool.blocks.liveWithin(block, block + 1)?.call === call;
  }

  private newestPool(): EFPartition {
    if (this.pool && this.kernel.allocators.all.includes(this.pool)) return this.pool;
    throw new Refusal('invalid-argument', t('there is no task pool: call taskPoolInit first'));
  }
}
