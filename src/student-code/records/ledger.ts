import { t } from '../../base/messages';
import type { AllocatorState, Site } from '../../model/allocator-state';
import { BOOT_SITE, type CallContext } from '../../kernel/core/context';
import { Registry } from '../../kernel/core/registry';
import type { Address, ReadonlyMemory } from '../../machine/memory';
import type { Layouts } from './layouts';
import { RealPartition, type Shape } from './partition';
import type { Awaitable } from '../../base/awaitable';
import type { CodeFile, CodeSymbol } from '../code-file';
import { mayHoldHandle } from '../functions';
import { type MemoryView, wordAt } from '../machine';
import { dPartitionShape } from './shapes';

/** The RAM of our machines. */
export const RAM = 128 * 1024 * 1024;
/** A variable with another name may hold the handle of any partition, so it gives no name to a heap. */
const HEAP_HANDLE = /MemHandler/i;

/** What is known of the partitions that a student's code manages, and how they look in its memory. */
export class Ledger {
  /** The variables that these functions are seen to read, whatever their names. */
  protected handlesOf: Readonly<Record<'malloc' | 'kmalloc', readonly CodeSymbol[]>> = { malloc: [], kmalloc: [] };
  /** The handles in the kernel's own variables, such as pMemHandler, with the name of each. */
  private readonly handleNames = new Map<Address, string>();
  private readonly seenHandles = new Set<Address>();

  constructor(
    readonly file: CodeFile,
    readonly view: () => MemoryView,
    readonly context: CallContext,
    readonly layouts: Awaitable<Layouts>,
    readonly allocators = new Registry(),
    /** Set on a machine whose memory can be read at any time. */
    private readonly ram?: ReadonlyMemory,
  ) {}

  get partitions(): RealPartition[] {
    return this.allocators.all.filter((each) => each instanceof RealPartition);
  }

  /** The partitions whose handles the kernel keeps in variables. The user's, which malloc serves from, comes first. */
  get heaps(): RealPartition[] {
    const rank = ({ shape }: RealPartition) => {
      const name = this.handleNames.get(shape.handle) ?? '';
      if (this.handlesOf.malloc.some((symbol) => symbol.name === name)) return -1;
      return /^u/i.test(name) ? 0 : name === 'pMemHandler' ? 1 : 2;
    };
    return this.partitions.filter(({ shape }) => this.handleNames.has(shape.handle)).sort((a, b) => rank(a) - rank(b));
  }

  /** The heap that holds `address`, or the main one. Where no variable has its handle, it is all RAM from `start` on. */
  heapOf(address: Address | undefined, start: Address): RealPartition {
    const { heaps } = this;
    const holder = address === undefined ? undefined : heaps.find((heap) => heap.holds(address));
    const known = holder ?? heaps[0] ?? this.partitionWith(start);
    return known ?? this.add(dPartitionShape(undefined, start, start, RAM - start), { ...BOOT_SITE, name: 'heap' });
  }

  partitionWith(handle: Address): RealPartition | undefined {
    return this.allocators.all.findLast(
      (each): each is RealPartition => each instanceof RealPartition && each.shape.handle === handle,
    );
  }

  /** Notes a new partition, set up at `site`. Partitions whose handles it covers are removed. */
  add(shape: Shape, site: Site = this.context.site): RealPartition {
    for (const other of this.partitions) {
      if (other.start >= shape.start && other.start < shape.start + shape.size) this.allocators.remove(other);
    }
    const { context } = this;
    const caller = context.site;
    context.site = site;
    const partition = new RealPartition(this, shape, this.ram);
    context.site = caller;
    this.allocators.add(partition);
    this.seenHandles.add(shape.handle);
    return partition;
  }

  /** Finds the heaps and blocks that the kernel has made in calls that we did not see. */
  async catchUp(memory = this.view()): Promise<void> {
    for (const partition of this.partitions) await readAndReconcile(partition, memory);
    await this.readHandleNames(memory);
    const handles = [...this.handleNames.keys()].sort((a, b) => a - b);
    for (const [index, handle] of handles.entries()) {
      if (this.seenHandles.has(handle)) continue;
      const { dPartition: layout } = await this.layouts;
      const start = handle - (layout?.handle ?? 0);
      const size = layout
        ? (await wordAt(memory, start + layout.shape.handle.size)) + layout.handleUncounted
        : (handles[index + 1] ?? RAM) - start;
      if (size <= 0) continue;
      const site = { ...BOOT_SITE, name: this.handleNames.get(handle) };
      await readAndReconcile(this.add(dPartitionShape(layout, handle, start, size), site), memory);
    }
  }

  /** Starts from what another ledger has found in the same state of the machine. */
  adopt(other: Ledger): void {
    for (const [handle, name] of other.handleNames) this.handleNames.set(handle, name);
    for (const { shape, site, blocks } of other.partitions) {
      const partition = this.add(shape, site);
      for (const block of blocks.live()) partition.blocks.add(block);
    }
  }

  private async readHandleNames(memory: MemoryView): Promise<void> {
    this.handleNames.clear();
    const read = [...this.handlesOf.malloc, ...this.handlesOf.kmalloc];
    for (const symbol of this.file.symbols) {
      const { name, address } = symbol;
      const isHandle = (mayHoldHandle(symbol) && HEAP_HANDLE.test(name)) || read.includes(symbol);
      const handle = isHandle ? await wordAt(memory, address) : 0;
      // If two variables hold the same handle, the other name is preferred to pMemHandler.
      if (handle !== 0 && !(name === 'pMemHandler' && this.handleNames.has(handle))) this.handleNames.set(handle, name);
    }
  }

  named(state: AllocatorState): AllocatorState {
    const handle = this.partitions.find(({ id }) => id === state.id)?.shape.handle;
    return { ...state, site: { ...state.site, name: state.site.name ?? this.handleNames.get(handle ?? 0) } };
  }

  unknownLayouts(): string[] {
    const kinds = new Set(this.partitions.flatMap(({ shape }) => (shape.reader ? [] : [shape.kind])));
    return [...kinds].map((kind) =>
      t("Memory Lab could not find out the layout of this kernel's {0}, so its free blocks are not shown.", kind),
    );
  }
}

async function readAndReconcile(partition: RealPartition, memory: MemoryView): Promise<void> {
  await partition.read(memory);
  await partition.reconcile(memory);
}
