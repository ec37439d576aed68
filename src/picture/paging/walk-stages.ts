/** What a page walk meets, as text: the directory, the table and the frame. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { decodeEntry, joinAddress, type EntryLevel, type Translation } from '../../decode/page-entry';
import type { PageTables } from '../../model/paging-state';
import type { Focus } from '../../model/snapshot';
import { PAGE_SIZE } from '../../machine/memory';
import { LARGE_PAGE_SIZE, TABLE_ENTRIES } from '../../translation/page-format';
import type { Tone } from '../canvas/theme';
import type { Scene } from '../scene';

/** A field of the address, and what it selects. */
export interface Stage {
  readonly tone: Tone;
  readonly field: { readonly name: string; readonly bits: number; readonly value: number; readonly text: string };
  /** Absent where the walk ended earlier. */
  readonly card?: Card;
}

export interface Card {
  readonly title: string;
  readonly base: number;
  /** Undefined for rows that are left out. */
  readonly rows: readonly (Entry | undefined)[];
  readonly notes: readonly string[];
  readonly faults: boolean;
}

export interface Entry {
  readonly kind: EntryLevel | 'byte';
  readonly index: string;
  readonly value: string;
  readonly chosen: boolean;
  readonly changed?: boolean;
  readonly focus?: boolean;
  readonly details: string[];
  readonly node?: Focus;
}

export function stagesOf(scene: Scene, tables: PageTables, walk: Translation): Stage[] {
  const { address, directory, table, physical, pde, large } = walk;
  const pdes = new Map(tables.directory.map((entry) => [entry.index, entry]));
  const offset = address % (large ? LARGE_PAGE_SIZE : PAGE_SIZE);
  const first: Stage = {
    tone: 'blue',
    field: { name: t('directory'), bits: 10, value: directory, text: String(directory) },
    card: tableCard(scene, walk, 'pde', tables.cr3 - (tables.cr3 % PAGE_SIZE), (index) => pdes.get(index)?.value ?? 0),
  };
  const last: Stage = {
    tone: 'pink',
    field: { name: t('offset'), bits: large ? 22 : 12, value: offset, text: hex(offset) },
    card: physical === undefined ? undefined : frameCard(physical, offset, large),
  };
  if (large) return [first, last];
  const read = (index: number) => pdes.get(directory)?.table?.[index] ?? 0;
  const card = walk.pte === undefined ? undefined : tableCard(scene, walk, 'pte', decodeEntry(pde, 'pde').frame, read);
  return [
    first,
    { tone: 'teal', field: { name: t('table'), bits: 10, value: table, text: String(table) }, card },
    last,
  ];
}

function tableCard(scene: Scene, walk: Translation, level: EntryLevel, base: number, read: (index: number) => number) {
  const { changes, snapshot } = scene;
  const chosen = level === 'pde' ? walk.directory : walk.table;
  const name = level.toUpperCase();
  const entry = (index: number): Entry => {
    const address = level === 'pde' ? joinAddress(index) : joinAddress(walk.directory, index);
    const { present, frame, names } = decodeEntry(read(index), level);
    return {
      kind: level,
      index: String(index),
      value: hex(read(index), 8),
      chosen: index === chosen,
      changed: level === 'pde' ? changes.pdes.has(index) : changes.ptes.has(address / PAGE_SIZE),
      focus:
        index === chosen && snapshot.focus?.kind === level && snapshot.focus.address >>> 12 === walk.address >>> 12,
      details: [
        t('{0} {1} at {2}', name, index, hex(base + 4 * index)),
        present ? `${hex(frame)} ${names.join(' ')}` : t('Not present'),
        t('For addresses from {0}', hex(address, 8)),
      ],
      node: { kind: level, address },
    };
  };
  const first = Math.max(0, Math.min(chosen - 1, TABLE_ENTRIES - 3));
  const around = [first, first + 1, first + 2].map(entry);
  const { present, names } = decodeEntry(read(chosen), level);
  return {
    title: level === 'pde' ? t('Page directory') : t('Page table'),
    base,
    rows: [...(first > 0 ? [undefined] : []), ...around, ...(first + 3 < TABLE_ENTRIES ? [undefined] : [])],
    notes: [t('{0} {1} at {2}', name, chosen, hex(base + 4 * chosen)), present ? names.join(', ') : t('Not present')],
    faults: !present,
  };
}

function frameCard(physical: number, offset: number, large: boolean): Card {
  const last = (large ? LARGE_PAGE_SIZE : PAGE_SIZE) - 1;
  const sum = `${hex(physical - offset)} + ${hex(offset)}`;
  const details = [t('Physical address {0}', hex(physical)), sum];
  const byte: Entry = { kind: 'byte', index: hex(offset), value: hex(physical, 8), chosen: true, details };
  return {
    title: large ? t('4 MiB page') : t('Frame'),
    base: physical - offset,
    rows: [...(offset > 0 ? [undefined] : []), byte, ...(offset < last ? [undefined] : [])],
    notes: [sum],
    faults: false,
  };
}
