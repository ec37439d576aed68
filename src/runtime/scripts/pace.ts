import { InputError, type Place } from '../../base/input-error';
import { t } from '../../base/messages';

export interface PaceOptions {
  /** For the whole of the work; 0 or absent for none. */
  readonly timeoutSeconds?: number;
  /** Told now and then how much is done, from 0 to 1, where that is known. */
  readonly progress?: (done: number | undefined) => void | Promise<void>;
}

/** Holds long work to its time limit, and reports its progress. */
export class Pace {
  private readonly began = performance.now();

  constructor(private readonly options: PaceOptions) {}

  /** Throws an InputError at `place` once the time is up. */
  async step(done: number | undefined, place?: Place): Promise<void> {
    const { timeoutSeconds, progress } = this.options;
    await progress?.(done);
    if (timeoutSeconds && performance.now() - this.began > timeoutSeconds * 1000) {
      throw new InputError(t('not finished after {0} s (--timeout 0 lifts the limit)', timeoutSeconds), place);
    }
  }
}
