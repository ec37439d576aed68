/** What the MMU of a textbook's problem says of its steps. */
import { t } from '../../base/messages';
import { addressUnder, entryFocus, entryName } from '../../decode/page-tree';
import type { Address } from '../../machine/memory';
import type { TotalTime } from '../../model/paging-state';
import type { Focus } from '../../model/snapshot';
import { averageText, timeSum, totalTime, type TimePart } from '../../model/textbook-state';
import type { Access, Mmu, MmuObserver, MmuStep } from '../../translation/mmu';
import {
  bytesUnder,
  entriesAt,
  frameNumberOf,
  indexesOf,
  lastLevel,
  offsetBits,
  pageOf,
  type Scheme,
} from '../../translation/scheme';
import { writerFor } from '../../translation/textbook-scheme';
import { walkTables, type Lookup } from '../../translation/walk';
import { decision, listing, type Decision, type Observer } from '../core/decision';
import { sayCached } from '../replacement/simulation-story';

const TRANSLATE = listing('translateAddress', [
  'address translate(virtual, access) {',
  ['split', '  page = virtual / pageSize; offset = virtual % pageSize;'],
  ['tlb-hit', '  frame = TLB[page % sets].find(page / sets);'],
  ['tlb-miss', '  if (the TLB does not have it) {'],
  '    table = root;',
  '    for (each level above the last) {',
  ['pde-absent', '      if (!table[index].present) pageFault(page);'],
  ['pde', '      table = table[index].next;'],
  '    }',
  ['pte-absent', '    if (!table[lastIndex].present) pageFault(page);'],
  ['pte', '    frame = table[lastIndex].frame;'],
  ['tlb-fill', '    keep the page in the TLB;'],
  '  }',
  ['read-only', '  if (access == WRITE && the page is read-only) refuse the access;'],
  ['accessed', '  set the use bit of the page;'],
  ['dirty', '  if (access == WRITE) set its dirty bit;'],
  ['done', '  physical = frame * pageSize + offset;'],
  ['time', '  add up the time;'],
  '  return physical;',
  '}',
]);

const PAGE_FAULT = listing('loadPage', [
  'void pageFault(page) {',
  ['fault', '  faults++;'],
  '  if (no frame is empty) {',
  '    victim = policy(); frame = victim.frame;',
  ['write-back', '    if (victim.dirty) write it back;'],
  ['evict', '    clear its entry, and drop it from the TLB;'],
  '  }',
  ['load', '  load page into the frame, and write its entry;'],
  '}  // the page goes into the TLB, and the access begins again',
]);

const MAP_PAGE = listing('mapPage', [
  'void mapPage(page, frame) {',
  '  make the tables on its way that are missing;',
  ['write-pte', '  table[index].frame = frame; table[index].present = 1;'],
  '}',
]);

const MAP_TABLE = listing('mapTable', [
  'void mapTable(indexes, frame) {',
  '  follow the indexes, and make the tables that are missing;',
  ['write-pde', '  table[index].next = frame * pageSize; table[index].present = 1;'],
  '}',
]);

type Told = Exclude<MmuStep['kind'], 'large-page' | 'reserved-bit'>;

export class MmuStory {
  private readonly scheme: Scheme;
  private readonly write: (value: number) => string;

  constructor(
    private readonly mmu: Mmu,
    private readonly rootIsPlaced: boolean,
    /** Use bits and dirty bits matter only to a policy. */
    private readonly tellsBits: boolean,
  ) {
    this.scheme = mmu.scheme;
    this.write = writerFor(mmu.scheme);
  }

  narrator(observer: Observer): MmuObserver {
    let entryIsPlaced = this.rootIsPlaced;
    return (step) => {
      const { kind, address, access, value, lookup } = step;
      if (kind === 'large-page' || kind === 'reserved-bit' || !this.tells(kind)) return;
      const placed = lookup?.level === 0 ? this.rootIsPlaced : entryIsPlaced;
      if (kind === 'pde' && lookup) entryIsPlaced = addressUnder(this.scheme, lookup.level, value) !== undefined;
      const focus: Focus = lookup ? entryFocus(this.scheme, lookup.level, address) : { kind: 'tlb', address };
      const variables = { ...this.parts(address, access), ...this.found(kind, step) };
      observer(decision(TRANSLATE, kind, () => this.say(kind, step, placed), variables, focus));
    };
  }

  split(address: Address, access: Access): Decision {
    const { scheme, write } = this;
    const page = pageOf(scheme, address);
    const offset = write(address - page * scheme.pageSize);
    const bits = offsetBits(scheme);
    const say = (): string => {
      const parts =
        bits === undefined
          ? t(
              '{0} is page {1} and offset {2}, because a page has {3} {3|byte|bytes}',
              write(address),
              write(page),
              offset,
              scheme.pageSize,
            )
          : t(
              '{0} is page {1} and offset {2}, because the offset has {3} {3|bit|bits}',
              write(address),
              write(page),
              offset,
              bits,
            );
      if (lastLevel(scheme) === 0) return parts;
      return t('{0}; the page number gives the indexes {1}', parts, indexesOf(scheme, address).join(', '));
    };
    return decision(TRANSLATE, 'split', say, this.parts(address, access), { kind: 'split', address });
  }

  timed(address: Address, parts: readonly TimePart[], times: TotalTime): Decision {
    const average = averageText(times);
    const say = (): string => t('the time is {0}; the average so far is {1}', timeSum(parts), average);
    return decision(
      TRANSLATE,
      'time',
      say,
      { virtual: address, time: String(totalTime(parts)), average },
      { kind: 'time', address },
    );
  }

  mapped(page: number, frame: number): Decision {
    const { scheme, write } = this;
    const say = (): string => t('page {0} now lies in frame {1}', write(page), write(frame));
    return decision(MAP_PAGE, 'write-pte', say, { page, frame }, { kind: 'pte', address: page * scheme.pageSize });
  }

  placed(level: number, key: number, frame: number): Decision {
    const { scheme, write } = this;
    const index = key % entriesAt(scheme, level);
    const say = (): string =>
      t(
        '{0} now points at a table in frame {1}, at {2}',
        entryName(scheme, { level, index }),
        write(frame),
        write(frame * scheme.pageSize),
      );
    const focus = entryFocus(scheme, level, key * bytesUnder(scheme, level));
    return decision(MAP_TABLE, 'write-pde', say, { index: String(index), frame }, focus);
  }

  sayFault(page: number): () => string {
    return () => t('page {0} is in no frame: a page fault', this.write(page));
  }

  fault(page: number): Decision {
    return decision(
      PAGE_FAULT,
      'fault',
      this.sayFault(page),
      { page },
      { kind: 'pte', address: page * this.scheme.pageSize },
    );
  }

  sayEvicted(page: number, frame: number, dirty: boolean): () => string {
    const { write } = this;
    return () =>
      dirty
        ? t('page {0} leaves frame {1}; it is dirty, so it is written back', write(page), write(frame))
        : t('page {0} leaves frame {1}; it is clean, so nothing is written', write(page), write(frame));
  }

  evicted(victim: number, frame: number, dirty: boolean, slot: number): Decision {
    const say = this.sayEvicted(victim, frame, dirty);
    return decision(PAGE_FAULT, dirty ? 'write-back' : 'evict', say, { victim, frame }, { kind: 'frame', index: slot });
  }

  loaded(page: number, frame: number, slot: number): Decision {
    const say = (): string => t('page {0} is loaded into frame {1}', this.write(page), this.write(frame));
    return decision(PAGE_FAULT, 'load', say, { page, frame }, { kind: 'frame', index: slot });
  }

  whyAbsent(address: Address): string {
    const { scheme, write } = this;
    const { last } = walkTables(this.mmu.tables, address);
    const page = write(pageOf(scheme, address));
    return t(
      '{0} lies in page {1}, which is not mapped: {2} is not present',
      write(address),
      page,
      entryName(scheme, last),
    );
  }

  whyReadOnly(address: Address): string {
    return t(
      'cannot write to {0}: page {1} is read-only',
      this.write(address),
      this.write(pageOf(this.scheme, address)),
    );
  }

  private tells(kind: Told): boolean {
    if (kind === 'tlb-miss') return this.mmu.tlb.shape.entries > 0;
    return this.tellsBits || (kind !== 'accessed' && kind !== 'dirty');
  }

  private parts(address: Address, access: Access): Decision['variables'] {
    const page = pageOf(this.scheme, address);
    return { virtual: address, access, page, offset: address - page * this.scheme.pageSize };
  }

  /** The variables that the outline has given a value by this step. */
  private found(kind: Told, { address, value, lookup }: MmuStep): Decision['variables'] {
    const { scheme } = this;
    const { tlb } = this.mmu;
    const page = pageOf(scheme, address);
    if (kind === 'done') return { frame: pageOf(scheme, value), physical: value };
    const hasFrame = kind !== 'tlb-miss' && kind !== 'pde' && kind !== 'pde-absent' && kind !== 'pte-absent';
    return {
      ...(lookup?.level === lastLevel(scheme)
        ? { lastIndex: String(lookup.index) }
        : lookup && { level: String(lookup.level + 1), index: String(lookup.index) }),
      ...(!lookup && tlb.setCount > 1 && { set: String(tlb.setOf(page)), tag: tlb.tagOf(page) }),
      ...(hasFrame && { frame: frameNumberOf(scheme, value) }),
    };
  }

  private say(kind: Told, { address, value, lookup, dropped }: MmuStep, placed: boolean): string {
    const { scheme, write } = this;
    const page = pageOf(scheme, address);
    const frame = write(frameNumberOf(scheme, value));
    const entry = lookup ? this.nameEntry(lookup, placed) : '';
    switch (kind) {
      case 'tlb-hit':
        return t('TLB hit: page {0} is cached as frame {1}, so the tables are not read', this.inSet(page), frame);
      case 'tlb-miss':
        return t('TLB miss for page {0}: walk the tables', this.inSet(page));
      case 'pde': {
        const next = addressUnder(scheme, lookup?.level ?? 0, value);
        return next === undefined
          ? t('{0} is present: go on to its table', entry)
          : t('{0} is present: its table lies in frame {1}, at {2}', entry, frame, write(next));
      }
      case 'pde-absent':
      case 'pte-absent':
        return t('{0} is not present: a page fault', entry);
      case 'pte':
        return t('{0} is present: the page lies in frame {1}', entry, frame);
      case 'tlb-fill':
        return sayCached(this.inSet(page), dropped === undefined ? undefined : write(dropped))();
      case 'read-only':
        return t('page {0} is read-only, and this is a write: a page fault', write(page));
      case 'accessed':
        return t('the use bit of page {0} is set', write(page));
      case 'dirty':
        return t('the use bit and the dirty bit of page {0} are set', write(page));
      case 'done': {
        const sum = `${write(pageOf(scheme, value))} × ${write(scheme.pageSize)} + ${write(value % scheme.pageSize)}`;
        return t('virtual {0} is physical {1}', write(address), `${sum} = ${write(value)}`);
      }
    }
  }

  private nameEntry(lookup: Lookup, placed: boolean): string {
    const name = entryName(this.scheme, lookup);
    return placed ? t('{0} at {1}', name, this.write(lookup.address)) : name;
  }

  private inSet(page: number): string {
    const { write } = this;
    const { tlb } = this.mmu;
    return tlb.setCount === 1
      ? write(page)
      : t('{0} (set {1}, tag {2})', write(page), tlb.setOf(page), write(tlb.tagOf(page)));
  }
}
