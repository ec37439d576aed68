/** The Page Tables view: CR3, the PDEs, and below each its PTEs folded into runs. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { decodeEntry, joinAddress, splitAddress, translate } from '../../decode/page-entry';
import type { DirectoryEntry, PageTables } from '../../model/paging-state';
import { PAGE_SIZE } from '../../machine/memory';
import { TABLE_ENTRIES } from '../../translation/page-format';
import { ENTRY_BYTES, entryDetails, shortFlags, valueNode } from './entries';
import { tlbNode } from './frames';
import { listing } from './groups';
import { joined, named, type Moment, type Sought, type TreeNode } from './node';
import { tableRows } from './table-rows';

/** With more PDEs than this, all start collapsed. */
const MOST_TABLES_SHOWN = 6;

/** `asked` is the address last translated. Its entries get rows even where they are not present. */
export function pageTablesTree(moment: Moment, asked?: number): TreeNode[] {
  const { pageTables: tables, pager, focus } = moment.snapshot;
  if (!tables) return [];
  const wanted = [asked, focus?.kind === 'pde' || focus?.kind === 'pte' ? focus.address : undefined].filter(
    (address) => address !== undefined,
  );
  const entries = new Map<number, DirectoryEntry>();
  for (const index of [...moment.changes.pdes.keys(), ...wanted.map((address) => splitAddress(address).directory)]) {
    entries.set(index, { index, value: 0 });
  }
  for (const entry of tables.directory) entries.set(entry.index, entry);
  const changed = new Set(moment.changes.pdes.keys());
  for (const page of moment.changes.ptes.keys()) changed.add(Math.floor(page / TABLE_ENTRIES));
  const directory = listing(
    'pdes',
    [...entries.values()].sort((left, right) => left.index - right.index),
    {
      row: (entry) => pdeNode(moment, tables, entry, changed.has(entry.index), wanted),
      caption: ({ index }) => `PDE ${index}`,
      changed: ({ index }) => changed.has(index),
      holds: ({ index }, sought) => directoryOf(sought) === index,
    },
  );
  // With demand paging the TLB is beside the frames.
  const tlb = pager && pager.policy === undefined ? [tlbNode(moment, pager)] : [];
  return [cr3Node(tables), ...directory.children(), ...tlb];
}

/** The translation of one address in a sentence. */
export function translationText(tables: PageTables, address: number): string {
  const { directory, table, offset, pte, physical, large } = translate(tables, address);
  const [from, to] = [hex(address), hex(physical ?? 0)];
  if (physical !== undefined) {
    return large
      ? t('{0} → {1}, by PDE {2} (a 4 MiB page).', from, to, directory)
      : t('{0} → {1}, by PDE {2}, PTE {3} and offset {4}.', from, to, directory, table, hex(offset));
  }
  return pte === undefined
    ? t('{0} is not mapped: PDE {1} is not present.', from, directory)
    : t('{0} is not mapped: PTE {1} of PDE {2} is not present.', from, table, directory);
}

function directoryOf(sought: Sought): number | undefined {
  return sought.kind === 'pde' || sought.kind === 'pte' ? splitAddress(sought.address).directory : undefined;
}

function cr3Node({ cr3, directory }: PageTables): TreeNode {
  const address = decodeEntry(cr3, 'pte').frame;
  return {
    id: 'cr3',
    label: `CR3 = ${hex(cr3)}`,
    description: t('PDEs present: {0}', directory.length),
    address: hex(address),
    bytes: named(t('page directory'), address, PAGE_SIZE, 'physical'),
  };
}

function pdeNode(
  moment: Moment,
  tables: PageTables,
  entry: DirectoryEntry,
  changed: boolean,
  wanted: readonly number[],
): TreeNode {
  const { index, value, table } = entry;
  const { present, large, frame } = decodeEntry(value, 'pde');
  const virtual = joinAddress(index);
  const before = moment.changes.pdes.get(index);
  const label = `PDE ${index}`;
  const isDirectory = present && !large && frame === decodeEntry(tables.cr3, 'pte').frame;
  const flags = shortFlags(value, 'pde');
  const target = large
    ? `${hex(virtual)} → ${hex(frame)} 4 MiB`
    : isDirectory
      ? t('the directory')
      : t('table {0}', hex(frame));
  const node: TreeNode = {
    id: `pde/${index}`,
    label,
    description: present ? joined(target, flags) : t('not present'),
    details: [
      t('Covers {0} to {1}', hex(virtual), hex(joinAddress(index + 1) - 1)),
      ...entryDetails(value, 'pde', before),
    ],
    mark: before === undefined ? (changed ? 'inside' : undefined) : before === 0 ? 'new' : 'changed',
    address: hex(virtual),
    bytes: named(label, translate(tables, virtual).pdeAddress, ENTRY_BYTES, 'physical'),
    virtual,
  };
  if (!present) return node;
  const rows = () => {
    if (table) return tableRows(moment, entry, wanted);
    return large ? [] : [{ id: `${node.id}/unreadable`, label: t('Its table cannot be read'), icon: 'warning' }];
  };
  // The identity map and the directory's view of itself are seldom what a lab is about.
  const isPlumbing = isDirectory || (index === 0 && tables.directory.length > 2);
  return {
    ...node,
    open: !large && !isPlumbing && tables.directory.length <= MOST_TABLES_SHOWN,
    children: () => [valueNode(node, value, before), ...rows()],
  };
}
