import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { futureOf, type Future } from '../../kernel/replacement/opt';
import type { Simulation } from '../../kernel/replacement/simulation';
import { AddressReader } from '../../language/traces/address-reader';
import type { Cursor } from '../../language/traces/cursor';
import { Batch, type PageReader } from '../../language/traces/page-reader';
import { ReferenceReader } from '../../language/traces/reference-reader';

/** OPT keeps 12 bytes for each. */
const MOST_FORESEEN = 50_000_000;

/** A reference string or an address trace, which can be read any number of times. */
export class PageTrace {
  private readonly cache: { future?: Future } = {};

  constructor(
    private readonly open: () => Cursor,
    /** Undefined for a reference string. */
    readonly pageSize: number | undefined,
  ) {
    Object.freeze(this);
  }

  reader(): PageReader {
    return this.pageSize === undefined
      ? new ReferenceReader(this.open())
      : new AddressReader(this.open(), this.pageSize);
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
