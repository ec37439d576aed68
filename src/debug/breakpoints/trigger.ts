import { andThen, type Awaitable, orElse } from '../../base/awaitable';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { HitCount } from './hit-count';

export interface TriggerOptions {
  readonly condition?: string;
  readonly hitCondition?: string;
  readonly logMessage?: string;
}

/** Evaluates text where the run has stopped: as the lab language in a lab, as C in C. A mistake is an InputError. */
export interface Evaluator {
  holds(text: string): Awaitable<boolean>;
  show(text: string): Awaitable<string>;
}

/** An evaluator that never has to wait. */
export interface PromptEvaluator extends Evaluator {
  holds(text: string): boolean;
  show(text: string): string;
}

type Log = (line: string) => void;

/** What decides whether a breakpoint that is reached stops: its condition, then its hit count, then its message. */
export class Trigger {
  readonly hits: HitCount | undefined;
  private readonly condition: string | undefined;
  /** Plain text and expressions, alternating. */
  private readonly message: readonly string[] | undefined;
  /** The time of its last log line, so that running forward again repeats none. */
  private logged = 0;

  /** Throws an InputError for a hit count that cannot be read. */
  constructor({ condition, hitCondition, logMessage }: TriggerOptions) {
    this.condition = condition?.trim() ? condition : undefined;
    this.hits = hitCondition?.trim() ? new HitCount(hitCondition) : undefined;
    this.message = logMessage ? logMessage.split(/\{([^{}]+)\}/) : undefined;
  }

  /** The message of the first InputError that `parse` throws for one of its expressions. */
  flaw(parse: (text: string) => unknown): string | undefined {
    try {
      if (this.condition !== undefined) parse(this.condition);
      for (const text of this.message?.filter((_, index) => index % 2 === 1) ?? []) parse(text);
      return undefined;
    } catch (error) {
      if (error instanceof InputError) return error.message;
      throw error;
    }
  }

  /** `time` orders the moments of a run. A mistake in the condition is thrown. It waits only if `evaluator` does. */
  stops(time: number, evaluator: PromptEvaluator, log?: Log): boolean;
  stops(time: number, evaluator: Evaluator, log?: Log): Awaitable<boolean>;
  stops(time: number, evaluator: Evaluator, log?: Log): Awaitable<boolean> {
    return andThen(this.holds(evaluator), (holds) => {
      if (!holds || (this.hits && !this.hits.count(time))) return false;
      if (!this.message) return true;
      if (!log || time <= this.logged) return false;
      this.logged = time;
      return andThen(interpolate(this.message, evaluator), (line) => {
        log(line);
        return false;
      });
    });
  }

  /** What came after `time` has been dropped. */
  forgetAfter(time: number): void {
    this.logged = Math.min(this.logged, time);
    this.hits?.forgetAfter(time);
  }

  private holds(evaluator: Evaluator): Awaitable<boolean> {
    const { condition } = this;
    if (condition === undefined) return true;
    return orElse(
      () => evaluator.holds(condition),
      (error) => {
        if (error instanceof InputError)
          error.message = t('the condition {0} failed: {1}', condition.trim(), error.message);
        throw error;
      },
    );
  }
}

function interpolate(parts: readonly string[], evaluator: Evaluator): Awaitable<string> {
  const show = (text: string) =>
    orElse(
      () => evaluator.show(text),
      (error) => {
        if (error instanceof InputError) return `{${error.message}}`;
        throw error;
      },
    );
  return parts.reduce<Awaitable<string>>(
    (before, part, index) => andThen(before, (line) => andThen(index % 2 ? show(part) : part, (more) => line + more)),
    '',
  );
}
