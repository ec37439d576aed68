import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { writeWholeFile } from '../../base/whole-file';

export const HISTORY_LINES = 500;

/** What was typed in earlier sessions, newest first. It is optional, so errors with its file are ignored. */
export class History {
  /** An empty MEMORY_LAB_HISTORY turns it off. */
  private readonly path: string;

  constructor(suffix: string) {
    const base = process.env.MEMORY_LAB_HISTORY ?? join(homedir(), '.memory_lab_history');
    this.path = base && base + suffix;
  }

  load(): string[] {
    try {
      return readFileSync(this.path, 'utf8').split(/\r?\n/).filter(Boolean).reverse().slice(0, HISTORY_LINES);
    } catch {
      return [];
    }
  }

  save(lines: readonly string[]): void {
    try {
      if (this.path) writeWholeFile(this.path, `${lines.toReversed().join('\n')}\n`);
    } catch {
      // The session goes on without it.
    }
  }
}
