/** What the row of an entry says: the i386's are words in RAM, and a textbook's are only frame numbers. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { addressUnder, flagNames, schemeOf, topAddress } from '../../decode/page-tree';
import { entryWarning, psIsIgnored } from '../../decode/walk-words';
import type { PageTables } from '../../model/paging-state';
import {
  PRESENT,
  bytesUnder,
  frameNumberOf,
  isLarge,
  lastLevel,
  pageOf,
  targetOf,
  type Scheme,
} from '../../translation/scheme';
import { writerFor } from '../../translation/textbook-scheme';
import { entryDetails, shortFlags, valueNode } from './entries';
import { joined, named, type TreeNode } from './node';

/** One entry of a table. */
export interface Slot {
  readonly level: number;
  readonly index: number;
  readonly value: number;
  /** Its value at the last stop, if that was another. */
  readonly before: number | undefined;
  /** The first address that it translates. */
  readonly virtual: number;
  /** Its own physical address, where that is known. */
  readonly at: number | undefined;
}

export interface Wording {
  readonly write: (value: number) => string;
  /** For `count` entries from this one on. */
  row(slot: Slot, label: string, count: number): Partial<TreeNode>;
  /** The rows that spell out one entry. */
  parts(slot: Slot, node: TreeNode, hasTable: boolean): TreeNode[];
  /** Whether its table is one that labs seldom look at. */
  isPlumbing(slot: Slot): boolean;
}

export function i386Wording(tables: PageTables): Wording {
  const scheme = schemeOf(tables);
  const isDirectory = ({ level, value }: Slot) =>
    !isLarge(scheme, level, value) && targetOf(scheme, level, value) === topAddress(tables);
  const pdeText = (slot: Slot): string => {
    const target = hex(targetOf(scheme, 0, slot.value));
    if (psIsIgnored(scheme, slot)) return joined(t('table {0}', target), t('PS is ignored'));
    if (entryWarning(scheme, slot)) return t('reserved bit 21 is set');
    if (isLarge(scheme, 0, slot.value)) return `${hex(slot.virtual)} → ${target} 4 MiB`;
    return isDirectory(slot) ? t('the directory') : t('table {0}', target);
  };
  return {
    write: (value) => hex(value),
    row(slot, label, count) {
      const { level, value, before, virtual, at = 0 } = slot;
      const present = (value & PRESENT) !== 0;
      if (level > 0) {
        return {
          description: present
            ? `${hex(virtual)}→${hex(targetOf(scheme, level, value))} ${shortFlags(value, 'pte')}`
            : joined(hex(virtual), t('not present')),
          details: entryDetails(value, 'pte', before),
          address: hex(virtual),
          bytes: named(`${label} (${hex(virtual)})`, at, count * scheme.entrySize, 'physical'),
        };
      }
      const warning = entryWarning(scheme, slot);
      return {
        description: present ? joined(pdeText(slot), shortFlags(value, 'pde')) : t('not present'),
        details: [
          ...(warning ? [warning] : []),
          t('Covers {0} to {1}', hex(virtual), hex(virtual + bytesUnder(scheme, level) - 1)),
          ...entryDetails(value, 'pde', before),
        ],
        ...(warning && { mark: 'damaged' }),
        address: hex(virtual),
        bytes: named(label, at, scheme.entrySize, 'physical'),
      };
    },
    parts({ level, value, before, virtual }, node, hasTable) {
      const word = valueNode(node, value, before);
      if (level === 0) {
        const readable = hasTable || isLarge(scheme, level, value);
        return readable
          ? [word]
          : [word, { id: `${node.id}/unreadable`, label: t('Its table cannot be read'), icon: 'warning' }];
      }
      if (!(value & PRESENT)) return [word];
      const page = (key: string, label: string, address: number, space: 'virtual' | 'physical'): TreeNode => ({
        id: `${node.id}/${key}`,
        label,
        address: hex(address),
        bytes: named(label, address, scheme.pageSize, space),
      });
      const frame = targetOf(scheme, level, value);
      return [
        word,
        page('page', t('page {0}', hex(virtual)), virtual, 'virtual'),
        page('frame', t('frame {0}', hex(frame)), frame, 'physical'),
        {
          id: `${node.id}/flags`,
          label: t('flags {0}', flagNames(scheme, level, value).join(' ')),
          details: node.details,
        },
      ];
    },
    // The identity map, and the directory's view of itself.
    isPlumbing: (slot) => isDirectory(slot) || (slot.index === 0 && tables.directory.length > 2),
  };
}

export function textbookWording(scheme: Scheme, inHex: boolean): Wording {
  const write = writerFor(scheme, inHex);
  const meaning = ({ level, virtual }: Slot, value: number): string => {
    const isPte = level === lastLevel(scheme);
    // In a single table, the row's label is the page number already.
    const page = isPte && level > 0 && t('page {0}', write(pageOf(scheme, virtual)));
    if (!(value & PRESENT)) return joined(t('not present'), page);
    const frame = t('frame {0}', write(frameNumberOf(scheme, value)));
    if (isPte) return joined(frame, ...flagNames(scheme, level, value), page);
    return addressUnder(scheme, level, value) === undefined ? t('a table') : joined(t('a table'), frame);
  };
  return {
    write,
    row(slot) {
      const { level, value, before, virtual, at } = slot;
      return {
        description: meaning(slot, value),
        details: [
          t('Covers {0} to {1}', write(virtual), write(virtual + bytesUnder(scheme, level) - 1)),
          at === undefined ? '' : t('The entry lies at {0}', write(at)),
          before === undefined ? '' : t('was {0}', meaning(slot, before)),
        ],
        address: write(virtual),
      };
    },
    parts: () => [],
    isPlumbing: () => false,
  };
}
