import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';

/** Longer than the 200 ms by which VS Code delays a refresh. */
const QUIET_MS = 250;

/**
 * VS Code fetches a tree's rows in batches. When two passes overlap, it can give a row the wrong children, or none.
 * So a reveal waits until the fetching has ended.
 * VS Code itself starts two passes for a view that has just appeared, so such a view is drawn once more.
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

  get isSettled(): boolean {
    return Date.now() >= this.quietAt && !this.needsRedraw;
  }

  async settled(): Promise<void> {
    while (!this.isSettled) {
      await setTimeout(Math.max(0, this.quietAt - Date.now()));
      if (Date.now() < this.quietAt || !this.needsRedraw) continue;
      this.needsRedraw = false;
      this.redraw();
    }
  }
}

/**
 * A busy window tells us late that a view has been hidden. It answers a command only after it has done its earlier
 * work, and it sends the news of the view one turn after that. So we ask twice.
 * A view can still be hidden between the last answer and our reveal. VS Code offers no way to prevent that.
 */
export async function catchUpWithWindow(): Promise<void> {
  for (let turn = 0; turn < 2; turn++) await vscode.commands.executeCommand('setContext', 'memory-lab.caughtUp', true);
}
