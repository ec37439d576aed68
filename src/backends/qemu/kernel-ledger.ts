import { t } from '../../base/messages';
import { readPageTables } from '../../decode/page-tables';
import type { Snapshot } from '../../model/snapshot';
import { type Walk, walk } from '../../translation/page-format';
import type { CallContext } from '../../kernel/core/context';
import type { Address } from '../../machine/memory';
import { findPools } from '../../student-code/page-pools';
import type { Layouts } from '../../student-code/records/layouts';
import { Ledger, RAM } from '../../student-code/records/ledger';
import { Fetched } from './fetched';
import type { Stub } from './gdb/stub';
import { isPaging } from './guest/caller';
import { handlesReadBy } from './guest/heaps';
import type { KernelFile } from './kernel-file';
import { RealPool } from './pool';

const CR4_PAE = 0x20;

/** The ledger of a whole kernel, which also has pools and page tables. */
export class KernelLedger extends Ledger {
  constructor(
    readonly kernel: KernelFile,
    readonly stub: Stub,
    context: CallContext,
    layouts: Promise<Layouts>,
    private readonly ramSize = RAM,
  ) {
    super(kernel, () => new Fetched(stub), context, layouts);
    this.handlesOf = { malloc: handlesReadBy(kernel, 'malloc'), kmalloc: handlesReadBy(kernel, 'kmalloc') };
  }

  get pools(): RealPool[] {
    return this.allocators.all.filter((each) => each instanceof RealPool);
  }

  override async catchUp(memory = new Fetched(this.stub)): Promise<void> {
    for (const place of await findPools(this.kernel, memory)) {
      const known = this.allocators.byId(place.id);
      if (known instanceof RealPool && JSON.stringify(known.place) === JSON.stringify(place)) continue;
      if (known) this.allocators.remove(known);
      this.allocators.add(new RealPool(this, place));
    }
    await super.catchUp(memory);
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

    for (const partition of this.partitions) await partition.read(memory);
    for (const pool of this.pools) if (!(await pool.tryToRead(memory))) notes.push(pool.whyUnknown());
    const pools = await physical.decode((tables) =>
      this.pools
        .filter(({ isUnderstood }) => isUnderstood)
        .map((pool) => {
          const { bitmap = 0 } = pool.place;
          return pool.state((hasTables ? walk(tables, cr3, bitmap, cr4).physical : undefined) ?? bitmap);
        }),
    );
    return {
      kernel: 'real',
      ram: hasTables ? this.ramSize : this.partitions.reduce((most, { end }) => Math.max(most, end), this.ramSize),
      allocators: this.allocators.describe().map((state) => this.named(state)),
      pools,
      pageTables: hasTables ? await physical.decode((tables) => readPageTables(tables, cr3, cr4)) : undefined,
      notes,
    };
  }
}
