import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { firstWhere } from '../../base/search';
import { parseNumber } from '../../language/number';

const TESTS: Readonly<Record<string, (hit: number, n: number) => boolean>> = {
  '': (hit, n) => hit === n,
  '=': (hit, n) => hit === n,
  '==': (hit, n) => hit === n,
  '>': (hit, n) => hit > n,
  '>=': (hit, n) => hit >= n,
  '<': (hit, n) => hit < n,
  '<=': (hit, n) => hit <= n,
  '%': (hit, n) => hit % n === 0,
};

/** Numbers a breakpoint's hits by their time, so that the third hit is the same one forwards and backwards. */
export class HitCount {
  /** Whether the hits since the start of the run are known, rather than those since it was set. */
  complete = false;
  private times: number[] = [];
  private readonly test: (hit: number) => boolean;
  /** All hits after this many give the same answer. */
  private readonly mostKept: number;

  constructor(text: string) {
    const [, operator = '', number = ''] = /^\s*([<>=%]*)\s*(.*?)\s*$/s.exec(text) ?? [];
    const n = parseNumber(number);
    const test = TESTS[operator];
    if (!test || n === undefined || (operator === '%' && n < 1)) {
      throw new InputError(t('a hit count must look like 3, >= 3, < 3 or % 3, not like {0}', text));
    }
    this.test = (hit) => test(hit, n);
    this.mostKept = operator === '%' ? Infinity : n;
  }

  /** Notes a hit, and tells whether it is one to stop at. */
  count(time: number): boolean {
    const { times } = this;
    const earlier = firstWhere(times, (hit) => hit >= time);
    if (times[earlier] !== time && earlier < this.mostKept) times.splice(earlier, 0, time);
    return this.test(earlier + 1);
  }

  forgetAfter(time: number): void {
    this.times = this.times.filter((hit) => hit <= time);
  }
}
