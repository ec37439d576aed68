/** What the rows of PDEs, PTEs and TLB entries share. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { decodeEntry, type EntryLevel } from '../../decode/page-entry';
import type { TreeNode } from './node';

export const ENTRY_BYTES = 4;

/** `PWUAD`, then any longer names such as `PS`. Spelt out, the flags would not fit in a row. */
export function shortFlags(value: number, level: EntryLevel): string {
  const names = decodeEntry(value, level).names.map((name) => name.replace('R/W', 'W').replace('U/S', 'U'));
  return [names.filter((name) => name.length === 1).join(''), ...names.filter((name) => name.length > 1)].join(' ');
}

function flagMeanings(value: number, level: EntryLevel): string[] {
  const meanings: Readonly<Record<string, string>> = {
    P: t('present'),
    'R/W': t('writable'),
    'U/S': t('open to user mode'),
    PWT: t('write-through'),
    PCD: t('not cached'),
    A: t('accessed'),
    D: t('dirty'),
    PS: t('4 MiB page'),
    G: t('global'),
  };
  return decodeEntry(value, level).names.map((name) => `${name}: ${meanings[name] ?? name}`);
}

/** An entry's value, then the meaning of each flag that is set. */
export function entryDetails(value: number, level: EntryLevel, before: number | undefined): string[] {
  return [
    `${level.toUpperCase()} = ${hex(value, 8)}${before === undefined ? '' : ` (${t('was {0}', hex(before, 8))})`}`,
    ...flagMeanings(value, level),
  ];
}

/** The row for an entry's whole word. */
export function valueNode(parent: TreeNode, value: number, before: number | undefined): TreeNode {
  return {
    id: `${parent.id}/value`,
    label: t('entry = {0}', hex(value, 8)),
    description:
      before === undefined ? t('at {0}', hex(parent.bytes?.range.address ?? 0)) : t('was {0}', hex(before, 8)),
    details: parent.details,
    mark: before === undefined ? undefined : 'changed',
    address: hex(parent.bytes?.range.address ?? 0),
    bytes: parent.bytes,
  };
}
