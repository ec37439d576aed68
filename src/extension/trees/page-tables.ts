/** The Page Tables view: the top table's address, its entries, and below each the entries of its own table. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { entryFocus, entryName, schemeOf, topAddress, walkSnapshot } from '../../decode/page-tree';
import { entryWarning } from '../../decode/walk-words';
import type { PageTables } from '../../model/paging-state';
import { shownTables, type Focus, type Snapshot } from '../../model/snapshot';
import type { MmuState } from '../../model/textbook-state';
import { PAGE_SIZE } from '../../machine/memory';
import { PRESENT, addressLimit, isLarge, offsetBits, pageOf } from '../../translation/scheme';
import { accessTo } from '../../translation/segments';
import { writerFor } from '../../translation/textbook-scheme';
import { countsNode, tlbNode } from './frames';
import { named, type Moment, type TreeNode } from './node';
import { segmentRows, segmentText } from './segment-rows';
import { TableRows } from './table-rows';

/** `asked` is the address last translated. Its entries get rows even where they are not present. */
export function pageTablesTree(moment: Moment, asked?: number): TreeNode[] {
  const { snapshot } = moment;
  const { mmu, segments, pager, focus } = snapshot;
  if (segments) return segmentRows(moment, segments);
  const tables = shownTables(snapshot);
  if (!tables) return [];
  const wanted = [
    asked,
    mmu?.last?.address,
    focus?.kind === 'pde' || focus?.kind === 'pte' ? focus.address : undefined,
  ].filter((address): address is number => address !== undefined && address < addressLimit(schemeOf(tables)));
  const rows = new TableRows(moment, tables, wanted).top();
  // With page replacement, the TLB and the counts are beside the frames.
  const alone = pager?.policy === undefined ? pager : undefined;
  if (!mmu) return [cr3Node(tables), ...rows, ...(alone ? [tlbNode(moment, alone)] : [])];
  const more = alone ? [...(alone.tlbShape ? [tlbNode(moment, alone)] : []), countsNode(moment, alone)] : [];
  return [schemeNode(moment, mmu), ...rows, ...more];
}

/** What the view says of an address that the user asked about, and the row that it selects. */
export function lookUpAddress(snapshot: Snapshot, address: number): { text: string; focus?: Focus } | undefined {
  const { segments } = snapshot;
  if (segments) {
    const access = accessTo(segments, address);
    return { text: segmentText(segments, address), focus: access && { kind: 'segment', index: access.segment } };
  }
  const tables = shownTables(snapshot);
  if (!tables) return undefined;
  const scheme = schemeOf(tables);
  const write = writerFor(scheme);
  const highest = addressLimit(scheme) - 1;
  if (address > highest) return { text: t('{0} is past the highest address, {1}.', write(address), write(highest)) };
  const { level } = walkSnapshot(tables, address).last;
  return { text: translationText(tables, address), focus: entryFocus(scheme, level, address) };
}

/** The translation of one address in a sentence. */
export function translationText(tables: PageTables, address: number): string {
  const scheme = schemeOf(tables);
  const write = writerFor(scheme);
  const { path, last, physical } = walkSnapshot(tables, address);
  const names = path.map((lookup) => entryName(scheme, lookup));
  const [name = '', above] = names.toReversed();
  const sentences = path.flatMap((lookup) => entryWarning(scheme, lookup) ?? []);
  if (physical !== undefined) {
    const [from, to, offset] = [
      write(address),
      write(physical),
      write(address - pageOf(scheme, address) * scheme.pageSize),
    ];
    sentences.unshift(
      isLarge(scheme, last.level, last.value)
        ? t('{0} → {1}, by PDE {2} (a 4 MiB page).', from, to, last.index)
        : t('{0} → {1}, by {2} and offset {3}.', from, to, names.join(', '), offset),
    );
  } else if (!(last.value & PRESENT)) {
    sentences.unshift(
      above === undefined
        ? t('{0} is not mapped: {1} is not present.', write(address), name)
        : t('{0} is not mapped: {1} of {2} is not present.', write(address), name, above),
    );
  }
  return sentences.join(' ');
}

function cr3Node(tables: PageTables): TreeNode {
  const address = topAddress(tables) ?? 0;
  return {
    id: 'cr3',
    label: `CR3 = ${hex(tables.cr3)}`,
    description: t('PDEs present: {0}', tables.directory.length),
    details: [
      schemeOf(tables).largePages
        ? t('CR4.PSE is set: a PDE with PS maps a 4 MiB page.')
        : t('CR4.PSE is clear: the CPU ignores PS.'),
    ],
    address: hex(address),
    bytes: named(t('page directory'), address, PAGE_SIZE, 'physical'),
  };
}

function schemeNode({ hex: inHex }: Moment, mmu: MmuState): TreeNode {
  const { scheme } = mmu;
  const root = topAddress(mmu);
  const offset = offsetBits(scheme);
  const size = t('pages of {0} {0|byte|bytes}', scheme.pageSize);
  return {
    id: 'scheme',
    label: offset === undefined ? size : t('bits: {0}', [...scheme.levels, offset].join(' + ')),
    description: offset === undefined ? undefined : size,
    details: [
      t('An entry has {0} {0|byte|bytes}', scheme.entrySize),
      root === undefined ? '' : t('The top table lies at {0}', writerFor(scheme, inHex)(root)),
    ],
  };
}
