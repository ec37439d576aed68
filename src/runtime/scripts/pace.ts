import { now } from '../../base/clock';
import { InputError, type Place } from '../../base/input-error';
import { t } from '../../base/messages';

export interface PaceOptions {
  /** For the whole of the work; 0 or absent for none. */
  readonly timeoutSeconds?: number;
  /** Told now and then how much is done, from 0 to 1, where that is known. */
  readonly progress?: (done: number | undefined) => void | Promise<void>;
}

/** Enforces the time limit of long work, and reports its progress. */
export class Pace {
  private readonly began = now();

  constructor(private readonly options: PaceOptions) {}

  /** Throws an InputError at `place` once the time is up. */
  async step(done: number | undefined, place?: Place): Promise<void> {
    const { timeoutSeconds, progress } = this.options;
    await progress?.(done);
    if (timeoutSeconds && now() - this.began > timeoutSeconds * 1000) {
      throw unfinished(timeoutSeconds, place);
    }
  }
}

/**
 * A check to make before each read of a pipe, which may send blank lines forever without reaching a step. It counts
 * processor time, so that waiting for someone who is typing does not count.
 */
export function readingLimit(timeoutSeconds: number | undefined): () => void {
  const began = process.cpuUsage();
  return () => {
    if (timeoutSeconds && process.cpuUsage(began).user > timeoutSeconds * 1e6) throw unfinished(timeoutSeconds);
  };
}

function unfinished(seconds: number, place?: Place): InputError {
  return new InputError(t('not finished after {0} s (--timeout 0 removes the limit)', seconds), place);
}
