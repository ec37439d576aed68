import { t } from '../../base/messages';
import type { AllocatorState, Site } from '../../model/allocator-state';
import { readPageTables } from '../../decode/page-tables';
import type { Snapshot } from '../../model/snapshot';
import { BOOT_SITE, type CallContext } from '../../kernel/core/context';
import { Registry } from '../../kernel/core/registry';
import type { Address } from '../../machine/memory';
import { type Walk, walk } from '../../translation/page-format';
import type { KernelFile } from '../../backends/qemu/kernel-file';
import type { Stub } from '../../backends/qemu/gdb/stub';
import { isPaging } from '../../backends/qemu/guest/caller';
import { Fetched } from '../../backends/qemu/fetched';
import type { Layouts } from './layouts';
import { RealPartition, type Shape } from './partition';
import { findPools, RealPool } from './pool';
import { dPartitionShape } from './shapes';

/** What our own QEMU has. */
export const RAM = 128 * 1024 * 1024;
const HEAP_HANDLE = /MemHandler/i;
const CR4_PAE = 0x20;

/** What is known of one real machine's allocators, and how they look in its memory. */
export class Ledger {
  readonly allocators = new Registry();
  /** The handles in the kernel's own variables, such as pMemHandler, with the name of each. */
  private readonly handleNames = new Map<Address, string>();
  private readonly seenHandles = new Set<Address>();

  constructor(
    readonly kernel: KernelFile,
    readonly stub: Stub,
    readonly context: CallContext,
    readonly layouts: Promise<Layouts>,
  ) {}

  get partitions(): RealPartition[] {
    return this.allocators.all.filter((each) => each instanceof RealPartition);
  }

  get pools(): RealPool[] {
    return this.allocators.all.filter((each) => each instanceof RealPool);
  }

  /** The partitions whose handles the kernel keeps in variables. The user's, which malloc serves from, comes first. */
  get heaps(): RealPartition[] {
    const rank = ({ shape }: RealPartition) => {
      const name = this.handleNames.get(shape.handle) ?? '';
      return /^u/i.test(name) ? 0 : name === 'pMemHandler' ? 1 : 2;
    };
    return this.partitions.filter(({ shape }) => this.handleNames.has(shape.handle)).sort((a, b) => rank(a) - rank(b));
  }

  partitionWith(handle: Address): RealPartition | undefined {
    return this.partitions.findLast(({ shape }) => shape.handle === handle);
  }

  /** Notes a new partition, set up at `site`. Those whose handles it covers come to an end. */
  add(shape: Shape, site: Site = this.context.site): RealPartition {
    for (const other of this.partitions) {
      if (other.start >= shape.start && other.start < shape.start + shape.size) this.allocators.remove(other);
    }
    const { context } = this;
    const caller = context.site;
    context.site = site;
    const partition = new RealPartition(this, shape);
    context.site = caller;
    this.allocators.add(partition);
    this.seenHandles.add(shape.handle);
    return partition;
  }

  /** Finds the pools, heaps and blocks that the kernel has made out of our sight. */
  async catchUp(memory = new Fetched(this.stub)): Promise<void> {
    for (const place of await findPools(this.kernel, memory)) {
      const known = this.allocators.byId(place.id);
      if (known instanceof RealPool && JSON.stringify(known.place) === JSON.stringify(place)) continue;
      if (known) this.allocators.remove(known);
      this.allocators.add(new RealPool(this, place));
    }
    for (const partition of this.partitions) await readAndReconcile(partition, memory);
    await this.readHandleNames(memory);
    const handles = [...this.handleNames.keys()].sort((a, b) => a - b);
    for (const [index, handle] of handles.entries()) {
      if (this.seenHandles.has(handle)) continue;
      const { dPartition: layout } = await this.layouts;
      const start = handle - (layout?.handle ?? 0);
      const size = layout
        ? (await memory.word(start + layout.shape.handle.size)) + layout.handleUncounted
        : (handles[index + 1] ?? RAM) - start;
      if (size <= 0) continue;
      const site = { ...BOOT_SITE, name: this.handleNames.get(handle) };
      await readAndReconcile(this.add(dPartitionShape(layout, handle, start, size), site), memory);
    }
  }

  /** How the CPU would translate `address`. Undefined while paging is off. */
  async translate(address: Address): Promise<Walk | undefined> {
    const registers = await this.stub.registers();
    if (!isPaging(registers)) return undefined;
    return new Fetched(this.stub, 'physical').decode((memory) =>
      walk(memory, registers.cr3 ?? 0, address, registers.cr4),
    );
  }

  async snapshot(memory = new Fetched(this.stub)): Promise<Snapshot> {
    const registers = await this.stub.registers();
    const { cr3 = 0, cr4 = 0 } = registers;
    const notes = this.unknownLayouts();
    const physical = new Fetched(this.stub, 'physical');
    const hasTables = isPaging(registers) && !(cr4 & CR4_PAE);
    if (isPaging(registers) && !hasTables) notes.push(t('The kernel uses PAE paging, whose tables are not shown.'));
    if (registers.cr3 === undefined) notes.push(t('This gdb stub does not show CR3, so no page tables are shown.'));

    for (const allocator of [...this.partitions, ...this.pools]) await allocator.read(memory);
    const pools = await physical.decode((tables) =>
      this.pools.map((pool) => {
        const { bitmap } = pool.place;
        return pool.state((hasTables ? walk(tables, cr3, bitmap, cr4).physical : undefined) ?? bitmap);
      }),
    );
    return {
      kernel: 'real',
      ram: hasTables ? RAM : this.partitions.reduce((most, { end }) => Math.max(most, end), RAM),
      allocators: this.allocators.describe().map((state) => this.named(state)),
      pools,
      pageTables: hasTables ? await physical.decode((tables) => readPageTables(tables, cr3, cr4)) : undefined,
      notes,
    };
  }

  private async readHandleNames(memory: Fetched): Promise<void> {
    this.handleNames.clear();
    for (const { name, address, size, isCode } of this.kernel.symbols) {
      const handle = !isCode && size === 4 && HEAP_HANDLE.test(name) ? await memory.word(address) : 0;
      // Where two variables hold one handle, pMemHandler is the leftover.
      if (handle !== 0 && !(name === 'pMemHandler' && this.handleNames.has(handle))) this.handleNames.set(handle, name);
    }
  }

  private named(state: AllocatorState): AllocatorState {
    const handle = this.partitions.find(({ id }) => id === state.id)?.shape.handle;
    return { ...state, site: { ...state.site, name: state.site.name ?? this.handleNames.get(handle ?? 0) } };
  }

  private unknownLayouts(): string[] {
    const kinds = new Set(this.partitions.flatMap(({ shape }) => (shape.reader ? [] : [shape.kind])));
    return [...kinds].map((kind) =>
      t("The layout of this kernel's {0} could not be learnt, so its free blocks are not shown.", kind),
    );
  }
}

async function readAndReconcile(partition: RealPartition, memory: Fetched): Promise<void> {
  await partition.read(memory);
  await partition.reconcile(memory);
}
