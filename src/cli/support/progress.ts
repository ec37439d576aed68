import { now } from '../../base/clock';
import { flush, showStatus } from './output';

const QUIET_MS = 400;
const EVERY_MS = 100;
const BAR_LENGTH = 20;

/** Shows the progress of long work in a terminal. Short work shows nothing. */
export class Progress {
  private nextAt = now() + QUIET_MS;

  /** `done` is from 0 to 1, where it is known. Output that has been waiting is written too. */
  show(done: number | undefined, detail = ''): void {
    if (now() < this.nextAt) return;
    this.nextAt = now() + EVERY_MS;
    if (done === undefined) return detail ? showStatus(detail) : flush();
    const bar = '#'.repeat(Math.round(done * BAR_LENGTH)).padEnd(BAR_LENGTH, '.');
    showStatus(`[${bar}] ${Math.floor(done * 100)}% ${detail}`);
  }
}
