import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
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
  total = 0;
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

  add(kind: TimePart['kind'], count = 1): void {
    this.parts.push({ kind, count, each: this.prices[kind] });
  }

  /** Ends an access, and gives the terms of its time. */
  stop(): readonly TimePart[] {
    const parts = this.parts.splice(0);
    this.total += totalTime(parts);
    if (!Number.isSafeInteger(this.total))
      throw new InputError(t('the total time is too large to be exact: use a larger unit'));
    return Object.freeze(parts);
  }
}
