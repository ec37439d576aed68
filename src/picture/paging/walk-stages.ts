/** What a page walk meets, as text: a table for each level, and the frame. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import {
  addressUnder,
  entryFocus,
  entryIn,
  entryName,
  flagNames,
  focusedEntry,
  indexText,
  tableName,
  tableOf,
  topAddress,
} from '../../decode/page-tree';
import type { PageTables } from '../../model/paging-state';
import type { Focus } from '../../model/snapshot';
import {
  PRESENT,
  bytesUnder,
  entriesAt,
  frameNumberOf,
  indexesOf,
  isLarge,
  lastLevel,
  offsetBits,
  pageOf,
  type Scheme,
} from '../../translation/scheme';
import { writerFor } from '../../translation/textbook-scheme';
import type { Lookup, PageWalk } from '../../translation/walk';
import { clamp } from '../canvas/picture';
import type { Tone } from '../canvas/theme';
import type { Scene } from '../scene';
import type { Field } from './fields';

/** A field of the address, and what it selects. */
export interface Stage {
  readonly field: Field;
  /** Absent where the walk ended earlier. */
  readonly card?: Card;
}

export interface Card {
  /** Its longest wording first. */
  readonly title: readonly string[];
  /** Where it lies; empty where that is not known. */
  readonly subtitle: string;
  /** Undefined for rows that are left out. */
  readonly rows: readonly (Entry | undefined)[];
  /** Each is a line, given in its longest wording first. */
  readonly notes: readonly (readonly string[])[];
  readonly faults: boolean;
}

export interface Entry {
  readonly kind: 'pde' | 'pte' | 'byte';
  readonly index: string;
  /** Its longest wording first. */
  readonly value: readonly string[];
  readonly chosen: boolean;
  readonly changed?: boolean;
  readonly focus?: boolean;
  readonly details: string[];
  readonly node?: Focus;
}

/** One address's walk through a moment's tables. */
export interface Walked extends PageWalk {
  readonly scene: Scene;
  readonly tables: PageTables;
  readonly scheme: Scheme;
  readonly address: number;
}

const LEVEL_TONES: readonly Tone[] = ['blue', 'teal', 'olive', 'link'];
/** A table with no more entries than this is drawn whole. */
const SMALL_TABLE = 8;

/** The i386's addresses are written with all their digits. */
export function addressWriter(
  { scheme, scene }: Pick<Walked, 'scheme' | 'scene'>,
  digits = 8,
): (address: number) => string {
  return scheme.name === 'i386' ? (address) => hex(address, digits) : writerFor(scheme, scene.hex);
}

export function stagesOf(walked: Walked): Stage[] {
  const { scheme, address, path, last, physical } = walked;
  const write = addressWriter(walked, 1);
  const large = isLarge(scheme, last.level, last.value);
  const indexes = indexesOf(scheme, address).slice(0, large ? path.length : undefined);
  const levels = indexes.map((value, level): Stage => {
    const tone = LEVEL_TONES[level % LEVEL_TONES.length] ?? 'blue';
    const text = indexText(scheme, value, walked.scene.hex);
    const lookup = path[level];
    const field = { name: fieldName(scheme, level), tone, bits: scheme.levels[level], value, text };
    return { field, card: lookup && tableCard(walked, lookup) };
  });
  const size = bytesUnder(scheme, indexes.length - 1);
  const offset = address % size;
  if (size === 1 && physical === undefined) return levels;
  const bits = offsetBits({ ...scheme, pageSize: size });
  const field = { name: t('offset'), tone: 'pink', bits, value: offset, text: write(offset) } as const;
  return [...levels, { field, card: physical === undefined ? undefined : frameCard(walked, physical, size) }];
}

function fieldName({ levels }: Scheme, level: number): string {
  if (levels.length > 2) return `L${level + 1}:`;
  if (levels.length === 1) return t('page');
  return level === 0 ? t('directory') : t('table');
}

function tableCard(walked: Walked, chosen: Lookup): Card {
  const { scene, tables, scheme, path, last, physical } = walked;
  const { level } = chosen;
  const above = path[level - 1];
  const base = above ? addressUnder(scheme, above.level, above.value) : topAddress(tables);
  const table = tableOf(tables, level, chosen.key);
  const write = addressWriter(walked, 1);
  const focused = focusedEntry(scheme, scene.snapshot.focus);
  const where = (index: number): string[] => {
    const name = entryName(scheme, { level, index }, scene.hex);
    if (base === undefined) return [name];
    const at = write(base + index * scheme.entrySize);
    return [t('{0} at {1}', name, at), t('at {0}', at), at];
  };
  const entry = (index: number): Entry => {
    const key = chosen.key - chosen.index + index;
    const address = key * bytesUnder(scheme, level);
    const { value } = entryIn(table, index);
    const target = addressUnder(scheme, level, value);
    const meaning = [...(target === undefined ? [] : [write(target)]), ...flagNames(scheme, level, value)];
    return {
      kind: level === lastLevel(scheme) ? 'pte' : 'pde',
      index: indexText(scheme, index, walked.scene.hex),
      value: valueTexts(walked, level, value),
      chosen: index === chosen.index,
      changed: scene.changes.entries[level]?.has(key),
      focus:
        index === chosen.index &&
        focused?.level === level &&
        pageOf(scheme, focused.address) === pageOf(scheme, walked.address),
      details: [
        ...where(index).slice(0, 1),
        value & PRESENT ? meaning.join(' ') || t('present') : t('Not present'),
        t('For addresses from {0}', addressWriter(walked)(address)),
      ],
      node: entryFocus(scheme, level, address),
    };
  };
  const count = entriesAt(scheme, level);
  const shown = count <= SMALL_TABLE ? count : lastLevel(scheme) === 0 ? 5 : 3;
  const first = clamp(chosen.index - (shown >> 1), 0, count - shown);
  const around = Array.from({ length: shown }, (_, at) => entry(first + at));
  const state = chosen.value & PRESENT ? flagNames(scheme, level, chosen.value).join(', ') : t('Not present');
  return {
    title: [tableName(scheme, level)],
    subtitle: base === undefined ? '' : addressWriter(walked)(base),
    rows: [...(first > 0 ? [undefined] : []), ...around, ...(first + shown < count ? [undefined] : [])],
    notes: [where(chosen.index), ...(state ? [[state]] : [])],
    faults: chosen === last && physical === undefined,
  };
}

/** The i386's entries are words in RAM. A textbook's are only a frame number. */
function valueTexts(walked: Walked, level: number, value: number): string[] {
  const { scheme } = walked;
  if (scheme.name === 'i386') return [hex(value, 8)];
  if (!(value & PRESENT)) return ['–'];
  if (addressUnder(scheme, level, value) === undefined) return [t('a table'), '•'];
  const frame = addressWriter(walked)(frameNumberOf(scheme, value));
  return [t('frame {0}', frame), frame];
}

function frameCard(walked: Walked, physical: number, size: number): Card {
  const { scheme, address } = walked;
  const [short, full] = [addressWriter(walked, 1), addressWriter(walked)];
  const offset = address % size;
  const sum = `${short(physical - offset)} + ${short(offset)}`;
  const details = [t('Physical address {0}', short(physical)), sum];
  const byte: Entry = { kind: 'byte', index: short(offset), value: [full(physical)], chosen: true, details };
  const numbered = scheme.name === 'i386' ? [] : [t('Frame {0}', short(pageOf(scheme, physical)))];
  return {
    title: size > scheme.pageSize ? [t('4 MiB page')] : [...numbered, t('Frame')],
    subtitle: full(physical - offset),
    rows: [...(offset > 0 ? [undefined] : []), byte, ...(offset < size - 1 ? [undefined] : [])],
    notes: [[sum, `+ ${short(offset)}`]],
    faults: false,
  };
}
