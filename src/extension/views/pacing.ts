import { setTimeout } from 'node:timers/promises';

/** Longer than the 200 ms for which VS Code holds a refresh back. */
const QUIET_MS = 250;

/**
 * VS Code fetches a tree's rows in batches, and when two passes overlap it can give a row another's children, or none.
 * So a reveal waits until the fetching has ended, and a view that has just appeared, for which VS Code itself
 * starts two passes, is drawn once more.
 */
export class Pacing {
  private quietAt = 0;
  private needsRedraw = false;

  constructor(private readonly redraw: () => void) {}

  noteFetching(): void {
    this.quietAt = Date.now() + QUIET_MS;
  }

  noteAppearing(): void {
    this.needsRedraw = true;
    this.noteFetching();
    void this.settled();
  }

  async settled(): Promise<void> {
    while (Date.now() < this.quietAt || this.needsRedraw) {
      await setTimeout(Math.max(0, this.quietAt - Date.now()));
      if (Date.now() < this.quietAt || !this.needsRedraw) continue;
      this.needsRedraw = false;
      this.redraw();
    }
  }
}
