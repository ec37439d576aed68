/** The PTEs of one page table. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { decodeEntry, joinAddress, mappedRuns } from '../../decode/page-entry';
import type { DirectoryEntry } from '../../model/paging-state';
import { PAGE_SIZE } from '../../machine/memory';
import { TABLE_ENTRIES } from '../../translation/page-format';
import { ENTRY_BYTES, entryDetails, shortFlags, valueNode } from './entries';
import { listing } from './groups';
import { joined, named, within, type Moment, type Sought, type TreeNode } from './node';

interface Run {
  readonly first: number;
  readonly count: number;
}

/** An entry that is not present has a row if it holds something, has just been cleared, or is `wanted`. */
export function tableRows(moment: Moment, pde: DirectoryEntry, wanted: readonly number[]): readonly TreeNode[] {
  const table = new Table(moment, pde);
  const absent: { first: number; count: number }[] = [];
  pde.table?.forEach((value, slot) => {
    const isWanted = wanted.some((address) => within(address, table.virtual(slot), PAGE_SIZE));
    if (decodeEntry(value, 'pte').present || (value === 0 && table.before(slot) === undefined && !isWanted)) return;
    const last = absent.at(-1);
    if (last && last.first + last.count === slot) last.count++;
    else absent.push({ first: slot, count: 1 });
  });
  const runs = [...mappedRuns(pde), ...absent].sort((left, right) => left.first - right.first);
  return table.list(`pde/${pde.index}/runs`, runs).children();
}

class Table {
  constructor(
    private readonly moment: Moment,
    private readonly pde: DirectoryEntry,
  ) {}

  virtual(slot: number): number {
    return joinAddress(this.pde.index, slot);
  }

  /** The entry at the last stop, if it was another. */
  before(slot: number): number | undefined {
    return this.moment.changes.ptes.get(this.pde.index * TABLE_ENTRIES + slot);
  }

  list(id: string, runs: readonly Run[]) {
    return listing(id, runs, {
      row: (run) => (run.count === 1 ? this.pteNode(run.first) : this.runNode(run)),
      caption: ({ first }) => `PTE ${first}`,
      changed: (run) => this.hasChanged(run),
      holds: ({ first, count }, sought: Sought) =>
        sought.kind === 'pte' && within(sought.address, this.virtual(first), count * PAGE_SIZE),
    });
  }

  private hasChanged(run: Run): boolean {
    return slotsOf(run).some((slot) => this.before(slot) !== undefined);
  }

  private row(id: string, label: string, { first, count }: Run): TreeNode {
    const value = this.pde.table?.[first] ?? 0;
    const { present, frame } = decodeEntry(value, 'pte');
    const virtual = this.virtual(first);
    const address = decodeEntry(this.pde.value, 'pde').frame + first * ENTRY_BYTES;
    return {
      id,
      label,
      description: present
        ? `${hex(virtual)}→${hex(frame)} ${shortFlags(value, 'pte')}`
        : joined(hex(virtual), t('not present')),
      address: hex(virtual),
      bytes: named(`${label} (${hex(virtual)})`, address, count * ENTRY_BYTES, 'physical'),
      virtual,
    };
  }

  private runNode(run: Run): TreeNode {
    const { first, count } = run;
    const id = `pde/${this.pde.index}/run/${first}`;
    const slots = slotsOf(run);
    const isNew = slots.every((slot) => this.before(slot) === 0);
    return {
      ...this.row(id, `PTE ${first}–${first + count - 1}`, run),
      details: [
        t('{0} {0|page|pages}, {1} to {2}', count, hex(this.virtual(first)), hex(this.virtual(first + count) - 1)),
      ],
      mark: isNew ? 'new' : this.hasChanged(run) ? 'changed' : undefined,
      children: () =>
        this.list(
          id,
          slots.map((slot) => ({ first: slot, count: 1 })),
        ).children(),
    };
  }

  private pteNode(slot: number): TreeNode {
    const value = this.pde.table?.[slot] ?? 0;
    const before = this.before(slot);
    const { present, frame, names } = decodeEntry(value, 'pte');
    const virtual = this.virtual(slot);
    const id = `pde/${this.pde.index}/pte/${slot}`;
    const node: TreeNode = {
      ...this.row(id, `PTE ${slot}`, { first: slot, count: 1 }),
      details: entryDetails(value, 'pte', before),
      mark: before === undefined ? undefined : before === 0 ? 'new' : 'changed',
    };
    const page = (key: string, label: string, address: number, space: 'virtual' | 'physical'): TreeNode => ({
      id: `${id}/${key}`,
      label,
      address: hex(address),
      bytes: named(label, address, PAGE_SIZE, space),
    });
    const mapping = () => [
      page('page', t('page {0}', hex(virtual)), virtual, 'virtual'),
      page('frame', t('frame {0}', hex(frame)), frame, 'physical'),
      { id: `${id}/flags`, label: t('flags {0}', names.join(' ')), details: node.details },
    ];
    return { ...node, children: () => [valueNode(node, value, before), ...(present ? mapping() : [])] };
  }
}

function slotsOf({ first, count }: Run): number[] {
  return Array.from({ length: count }, (_, offset) => first + offset);
}
