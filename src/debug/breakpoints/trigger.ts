import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { FunctionCode } from '../../runtime/compiler/code';
import { compileText } from '../../runtime/interpreter/entry';
import { formatValue } from '../../runtime/values/format-value';
import { isTrue } from '../../runtime/values/operators';
import type { Value } from '../../runtime/values/value';
import { HitCount } from './hit-count';

export interface TriggerOptions {
  readonly condition?: string;
  readonly hitCondition?: string;
  readonly logMessage?: string;
}

export type Evaluate = (code: FunctionCode) => Value;

/** What decides whether a breakpoint that is reached stops: its condition, then its hit count, then its message. */
export class Trigger {
  readonly hits: HitCount | undefined;
  private readonly condition: FunctionCode | undefined;
  private readonly message: readonly (string | FunctionCode)[] | undefined;
  /** The time of its last log line, so that running forward again repeats none. */
  private logged = 0;

  /** Throws an InputError for an option that cannot be read. */
  constructor({ condition, hitCondition, logMessage }: TriggerOptions) {
    this.condition = condition?.trim() ? compileText(condition) : undefined;
    this.hits = hitCondition?.trim() ? new HitCount(hitCondition) : undefined;
    this.message = logMessage
      ? logMessage.split(/\{([^{}]+)\}/).map((part, index) => (index % 2 === 0 ? part : compileText(part)))
      : undefined;
  }

  /** `time` orders the moments of a run. A mistake in the condition is thrown. */
  stops(time: number, evaluate: Evaluate, log?: (line: string) => void): boolean {
    if (this.condition && !this.holds(this.condition, evaluate)) return false;
    if (this.hits && !this.hits.count(time)) return false;
    if (!this.message) return true;
    if (log && time > this.logged) {
      this.logged = time;
      log(this.message.map((part) => (typeof part === 'string' ? part : interpolate(part, evaluate))).join(''));
    }
    return false;
  }

  /** What came after `time` has been dropped. */
  forgetAfter(time: number): void {
    this.logged = Math.min(this.logged, time);
    this.hits?.forgetAfter(time);
  }

  private holds(condition: FunctionCode, evaluate: Evaluate): boolean {
    try {
      return isTrue(evaluate(condition));
    } catch (error) {
      if (error instanceof InputError)
        error.message = t('the condition {0} failed: {1}', condition.name, error.message);
      throw error;
    }
  }
}

function interpolate(code: FunctionCode, evaluate: Evaluate): string {
  try {
    const value = evaluate(code);
    return typeof value === 'string' ? value : formatValue(value, 'auto');
  } catch (error) {
    if (error instanceof InputError) return `{${error.message}}`;
    throw error;
  }
}
