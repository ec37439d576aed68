import { hex } from '../../base/format';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { futureOf, type Future } from '../../kernel/replacement/opt';
import type { Simulation } from '../../kernel/replacement/simulation';
import type { Cursor } from '../../language/traces/cursor';
import { Batch } from '../../language/traces/pages/batch';
import type { PageFormat } from '../../language/traces/pages/format';
import { Processes } from '../../language/traces/pages/processes';
import { PageReader } from '../../language/traces/pages/reader';

/** OPT keeps 12 bytes for each. */
const MOST_FORESEEN = 50_000_000;

/** A reference string or an address trace, which can be read any number of times. */
export class PageTrace {
  /** Undefined for a reference string. */
  readonly pageSize: number | undefined;
  /** Whether its page numbers read best in hexadecimal. */
  readonly hexPages: boolean;
  /** Set if a page's name is not just its number: `A`, or `P2:14` for a process's page. */
  readonly pageName: ((page: number) => string) | undefined;
  private readonly processes = new Processes();
  private readonly cache: { future?: Future } = {};

  constructor(
    private readonly open: () => Cursor,
    readonly format: PageFormat,
  ) {
    this.pageSize = format.pageSize;
    this.hexPages = format.radix === 16;
    const plain = format.letters
      ? (page: number) => (page + 9).toString(36).toUpperCase()
      : this.hexPages
        ? hex
        : String;
    const ofProcess = (number: number): string => {
      const [process, page] = this.processes.ownerOf(number);
      return `${process}:${plain(page)}`;
    };
    this.pageName = format.columns.includes('process') ? ofProcess : format.letters ? plain : undefined;
    Object.freeze(this);
  }

  reader(): PageReader {
    return new PageReader(this.open(), this.format, this.processes);
  }

  /** The first references, up to `most`. */
  first(most: number): { pages: number[]; writes: boolean[] } {
    const reader = this.reader();
    const batch = new Batch(1);
    const found = { pages: [] as number[], writes: [] as boolean[] };
    while (found.pages.length < most && reader.read(batch) > 0) {
      found.pages.push(...batch.pages);
      found.writes.push(batch.writes[0] === 1);
    }
    return found;
  }

  /** What OPT needs. It reads the whole trace the first time. */
  future(): Future {
    return (this.cache.future ??= futureOf(this.allPages()));
  }

  private allPages(): Float64Array {
    const reader = this.reader();
    const batch = new Batch();
    let pages = new Float64Array(batch.pages.length);
    let total = 0;
    for (let count = reader.read(batch); count > 0; count = reader.read(batch)) {
      if (total + count > MOST_FORESEEN) {
        throw new InputError(t('opt can look at most {0} {0|reference|references} ahead', MOST_FORESEEN), {
          line: reader.line,
          column: 1,
        });
      }
      if (total + count > pages.length) {
        const larger = new Float64Array(2 * pages.length);
        larger.set(pages);
        pages = larger;
      }
      pages.set(batch.pages.subarray(0, count), total);
      total += count;
    }
    return pages.subarray(0, total);
  }
}

/** Plays the first `count` references of a batch. */
export function play(simulation: Simulation, { pages, writes }: Batch, count: number): void {
  for (let index = 0; index < count; index++) simulation.reference(pages[index] ?? 0, writes[index] === 1);
}
