/** Compares a coremap's free table with what it must be after each call. Any fit, order and rover is accepted. */
import { t } from '../../base/messages';
import { nameBytes } from '../../kernel/core/misuse/naming';
import type { Address } from '../../machine/memory';
import type { Hole } from '../../model/allocator-state';
import type { BoundCoremap } from './bound-coremap';
import type { Table } from './free-table';
import { areSame, holeAround, merged, sorted, without } from './holes';

export interface WrongTable {
  readonly kind: 'used-bytes-free' | 'holes-overlap' | 'bytes-lost' | 'free-refused' | 'not-merged';
  readonly table: Table;
  readonly expected: readonly Hole[];
  /** The bytes that it is about. */
  readonly range: Hole;
}

export type CoremapBreach =
  | WrongTable
  /** `range` is a hole that is large enough, the bytes that left the table, or the block that was returned. */
  | { readonly kind: 'request-refused' | 'wrong-address' | 'out-of-bounds' | 'overlap'; readonly range: Hole };

export interface Allocation {
  /** Undefined if it was refused. */
  readonly address: Address | undefined;
  readonly breach?: CoremapBreach;
}

const MOST_SHOWN = 8;

export class WatchedCoremap {
  /** What is free, sorted and merged. */
  holes: readonly Hole[];

  constructor(readonly coremap: BoundCoremap) {
    const { region, habits, machine } = coremap;
    this.holes = [habits.usesRegion ? region : { start: 0, size: machine.ram.size }];
  }

  /** After lmalloc has returned. */
  allocated(size: number, result: number): Allocation {
    const allocation = this.coremap.habits.hasTable
      ? this.byBestRoot((table) => this.judgeAllocation(table, size, result))
      : this.judgeBlindly(size, result);
    const { address: start, breach } = allocation;
    if (start !== undefined && !breach) this.holes = without(this.holes, [{ start, size }]);
    return allocation;
  }

  /** After lfree has returned. */
  freed(size: number, start: Address): CoremapBreach | undefined {
    const before = this.holes;
    const expected = (this.holes = merged([...before, { start, size }]));
    if (!this.coremap.habits.hasTable) return undefined;
    return this.byBestRoot((table) => {
      const breach = compare(table, expected);
      const isUntouched = breach && areSame(sorted(table.entries), before);
      return { breach: isUntouched ? { ...breach, kind: 'free-refused' as const } : breach };
    }).breach;
  }

  /** Sentences. `call` is written as in C, and `show` writes an address. */
  describe(call: string, breach: CoremapBreach, result: number, show: (address: Address) => string): string {
    const [bytes, start] = [nameBytes(breach.range.size), show(breach.range.start)];
    switch (breach.kind) {
      case 'request-refused':
        return t('{0} finds no room, though the hole at {1} has {2}.', call, start, bytes);
      case 'wrong-address':
        return t(
          '{0} takes the bytes at {1} from the free table, but returns {2}.',
          call,
          start,
          this.resultText(result, show),
        );
      case 'out-of-bounds':
        return t(
          '{0} returns {1}, but a block of {2} at that address does not fit inside the region.',
          call,
          start,
          bytes,
        );
      case 'overlap':
        return t(
          '{0} returns {1}, but a block of {2} at that address overlaps memory that is in use.',
          call,
          start,
          bytes,
        );
      default:
        return describeTable(call, breach, show);
    }
  }

  private resultText(result: number, show: (address: Address) => string): string {
    const address = this.coremap.addressIn(result) ?? 0;
    return address === 0 && this.coremap.region.start !== 0 ? 'NULL' : show(address);
  }

  private byBestRoot<Verdict extends { readonly breach?: unknown }>(judge: (table: Table) => Verdict): Verdict {
    const { coremap } = this;
    const verdictBy = (root = coremap.roots[0]) => judge(coremap.table(root) ?? { entries: [] });
    const first = verdictBy();
    const better = first.breach ? coremap.roots.slice(1).find((root) => !verdictBy(root).breach) : undefined;
    if (!better) return first;
    coremap.roots = [better, ...coremap.roots.filter((root) => root !== better)];
    return verdictBy();
  }

  private judgeAllocation(table: Table, size: number, result: number): Allocation {
    const { holes, coremap } = this;
    const said = coremap.addressIn(result);
    const isSaidFree = said !== undefined && holeAround(holes, said, size) !== undefined;
    const roomy = holes.find((hole) => hole.size >= size);
    const actual = sorted(table.entries);
    // Where the region begins at 0, a result of 0 may be an address or a refusal.
    if (areSame(actual, holes) && !(isSaidFree && result !== 0)) {
      if (roomy) return { address: undefined, breach: { kind: 'request-refused', range: roomy } };
      const claimsRoom =
        said !== undefined && result !== 0 && (result | 0) !== -1 && holeAround([coremap.region], said, 1);
      return claimsRoom
        ? { address: said, breach: { kind: 'overlap', range: { start: said, size } } }
        : { address: undefined };
    }
    const [cut] = without(holes, merged(actual));
    if (cut?.size === size && areSame(actual, without(holes, [cut]))) {
      const isRight = said === undefined || said === cut.start;
      return isRight ? { address: cut.start } : { address: said, breach: { kind: 'wrong-address', range: cut } };
    }
    const guess = cut && holeAround(holes, cut.start, size) ? cut.start : roomy?.start;
    const address = isSaidFree ? said : guess;
    return {
      address,
      breach: compare(table, address === undefined ? holes : without(holes, [{ start: address, size }])),
    };
  }

  /** Without a table, only what it returns can be judged. */
  private judgeBlindly(size: number, address: Address): Allocation {
    if (address === 0) return { address: undefined };
    if (holeAround(this.holes, address, size)) return { address };
    const { region, habits, machine } = this.coremap;
    const isInside = habits.usesRegion ? holeAround([region], address, size) : machine.ram.covers(address, size);
    return { address, breach: { kind: isInside ? 'overlap' : 'out-of-bounds', range: { start: address, size } } };
  }
}

function compare(table: Table, expected: readonly Hole[]): WrongTable | undefined {
  const actual = sorted(table.entries);
  if (areSame(actual, expected)) return undefined;
  const free = merged(actual);
  const [[extra], [lost]] = [without(free, expected), without(expected, free)];
  if (extra) return { kind: 'used-bytes-free', table, expected, range: extra };
  if (lost) return { kind: 'bytes-lost', table, expected, range: lost };
  const gaps = actual.slice(1).map((range, index) => {
    const { start = 0, size = 0 } = actual[index] ?? {};
    return { range, gap: range.start - start - size };
  });
  const { range, gap } = gaps.reduce((least, each) => (each.gap < least.gap ? each : least));
  return { kind: gap < 0 ? 'holes-overlap' : 'not-merged', table, expected, range };
}

function describeTable(
  call: string,
  { kind, table, expected, range }: WrongTable,
  show: (address: Address) => string,
): string {
  const [bytes, start] = [nameBytes(range.size), show(range.start)];
  const opening = {
    'used-bytes-free': () => t('After {0}, the free table has {1} at {2} that must not be free.', call, bytes, start),
    'bytes-lost': () => t('After {0}, the free table lacks {1} at {2}.', call, bytes, start),
    'free-refused': () => t('{0} is a valid free, but it does not change the free table.', call),
    'holes-overlap': () => t('After {0}, the hole at {1} overlaps another hole.', call, start),
    'not-merged': () =>
      t('After {0}, the hole at {1} touches the hole before it, but the two are not merged.', call, start),
  }[kind]();
  const list = (holes: readonly Hole[]) => {
    const from = Math.max(0, holes.findIndex((hole) => hole.start + hole.size >= range.start) - MOST_SHOWN / 2);
    const pairs = holes.slice(from, from + MOST_SHOWN).map((hole) => `[${show(hole.start)}, ${hole.size}]`);
    return `[${[...(from > 0 ? ['...'] : []), ...pairs, ...(from + MOST_SHOWN < holes.length ? ['...'] : [])].join(', ')}]`;
  };
  const tables = t(
    'Its holes, as [address, size], are {0}. They should be {1}.',
    list(sorted(table.entries)),
    list(expected),
  );
  const link = table.badLink && t('One of its links is wrong: {0}.', describeLink(table.badLink));
  return [opening, tables, link].filter(Boolean).join(' ');
}

/** A clause. */
export function describeLink({ leadsTo }: Pick<NonNullable<Table['badLink']>, 'leadsTo'>): string {
  if (leadsTo === 'freed') return t('it leads to an entry that has been freed');
  return leadsTo === 'loop' ? t('it leads back into the middle of the list') : t('it leads to no entry');
}
