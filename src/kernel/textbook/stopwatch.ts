import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { TotalTime } from '../../model/paging-state';
import { totalTime, type TimePart } from '../../model/textbook-state';
import { requireNotNegative } from './checks';

/** In any unit, as long as it is the same for all. */
export interface Times {
  readonly tlbTime?: number;
  readonly memoryTime?: number;
  readonly faultTime?: number;
  readonly writeBackTime?: number;
}

/** Adds up what one access takes, and what they all took. */
export class Stopwatch {
  private total = 0;
  private accesses = 0;
  /** Whether the lab gave any time. */
  readonly timed: boolean;
  private readonly parts: TimePart[] = [];
  private readonly prices: Readonly<Record<TimePart['kind'], number>>;

  constructor({ tlbTime, memoryTime, faultTime, writeBackTime }: Times) {
    const times = { tlbTime, memoryTime, faultTime, writeBackTime };
    requireNotNegative(times);
    this.timed = Object.values(times).some((time) => time !== undefined);
    this.prices = Object.freeze({
      tlb: tlbTime ?? 0,
      table: memoryTime ?? 0,
      fault: faultTime ?? 0,
      'write-back': writeBackTime ?? 0,
      data: memoryTime ?? 0,
    });
  }

  get reading(): TotalTime {
    return { total: this.total, accesses: this.accesses };
  }

  add(kind: TimePart['kind'], count = 1): void {
    this.parts.push({ kind, count, each: this.prices[kind] });
  }

  /** Ends an access, and returns the parts of its time. */
  stop(): readonly TimePart[] {
    const parts = this.parts.splice(0);
    this.accesses++;
    this.total += totalTime(parts);
    if (!Number.isSafeInteger(this.total))
      throw new InputError(t('the total time is too large to be exact: use a larger unit'));
    return Object.freeze(parts);
  }
}
