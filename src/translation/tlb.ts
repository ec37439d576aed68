/** The ways of one set, under a replacement policy. */
export interface Ways {
  readonly full: boolean;
  /** Puts a page in an empty way, and returns that way. */
  load(page: number, write: boolean): number;
  /** Puts a page in the place of the victim. */
  replace(way: number, page: number, write: boolean): void;
  victim(): number;
  hit(way: number, write: boolean): void;
  /** Ends a `load`, a `replace` or a `hit`. */
  referenced(): void;
  remove(way: number): void;
  /** The ways in use: the next victim first, where the policy keeps a queue. */
  inOrder(): readonly number[];
}

export interface TlbShape {
  readonly entries: number;
  /** The entries of one set. As many as `entries` make the TLB fully associative. */
  readonly ways: number;
  readonly policy: string;
}

interface TlbSet<Entry> {
  readonly ways: Ways;
  /** By way. */
  readonly lines: Line<Entry>[];
}

interface Line<Entry> {
  entry: Entry;
  readonly set: TlbSet<Entry>;
  readonly way: number;
}

/**
 * A set-associative cache of translations. A page can only be in its own set, whose policy makes room for it.
 *
 *   page number   | tag | set |
 */
export class Tlb<Entry extends { readonly page: number }> {
  hits = 0;
  misses = 0;
  readonly setCount: number;
  /** A set is made when it is first used. */
  private readonly sets = new Map<number, TlbSet<Entry>>();
  /** By page number. */
  private readonly lines = new Map<number, Line<Entry>>();

  constructor(
    readonly shape: TlbShape,
    private readonly newWays: () => Ways,
  ) {
    this.setCount = shape.entries === 0 ? 1 : shape.entries / shape.ways;
  }

  setOf(page: number): number {
    return this.setCount === 1 ? 0 : page % this.setCount;
  }

  tagOf(page: number): number {
    return Math.floor(page / this.setCount);
  }

  /** Looks a page up without changing anything. */
  find(page: number): Entry | undefined {
    return this.lines.get(page)?.entry;
  }

  /** Looks a page up, and counts a hit or a miss. */
  lookUp(page: number): Entry | undefined {
    const entry = this.find(page);
    if (entry) this.hits++;
    else this.misses++;
    return entry;
  }

  /** Caches an entry, or notes another use of it. Returns the entry that was replaced, if any. */
  keep(entry: Entry, write: boolean): Entry | undefined {
    const line = this.lines.get(entry.page);
    if (!line) return this.shape.entries === 0 ? undefined : this.add(entry, write);
    line.entry = entry;
    line.set.ways.hit(line.way, write);
    line.set.ways.referenced();
    return undefined;
  }

  /** Tells whether the page was cached. */
  drop(page: number): boolean {
    const line = this.lines.get(page);
    line?.set.ways.remove(line.way);
    return this.lines.delete(page);
  }

  /** Returns how many entries were dropped. */
  flush(): number {
    const pages = [...this.lines.keys()];
    for (const page of pages) this.drop(page);
    return pages.length;
  }

  /** Set by set, and in each set in the order of its policy. */
  entries(): Entry[] {
    return [...this.sets]
      .sort(([one], [other]) => one - other)
      .flatMap(([, { ways, lines }]) => ways.inOrder().flatMap((way) => lines[way]?.entry ?? []));
  }

  private add(entry: Entry, write: boolean): Entry | undefined {
    const set = this.setFor(entry.page);
    const { ways, lines } = set;
    const { full } = ways;
    const way = full ? ways.victim() : ways.load(entry.page, write);
    const victim = full ? lines[way]?.entry : undefined;
    if (victim) {
      this.lines.delete(victim.page);
      ways.replace(way, entry.page, write);
    }
    this.lines.set(entry.page, (lines[way] = { entry, set, way }));
    ways.referenced();
    return victim;
  }

  private setFor(page: number): TlbSet<Entry> {
    const index = this.setOf(page);
    let set = this.sets.get(index);
    if (!set) this.sets.set(index, (set = { ways: this.newWays(), lines: [] }));
    return set;
  }
}
