import type { Listener, Problem, TestCase } from '../../runtime/interpreter/listener';

/** A problem as `--json` gives it. */
export interface ProblemReport extends Pick<Problem, 'kind' | 'message' | 'expected' | 'actual'> {
  readonly line: number;
  readonly column: number;
}

/** An endless loop can fail millions of times, and the first failures are enough. */
const MOST_KEPT = 1000;
const PARTS_IN_A_BLOCK = 4096;

/** Keeps what a run prints and reports, for `--json` and JUnit. */
export class Transcript implements Listener {
  readonly problems: ProblemReport[] = [];
  readonly notes: ProblemReport[] = [];
  readonly tests: { name: string; line: number; ok: boolean }[] = [];
  /** The problems and notes that came after the kept ones. */
  omitted = 0;
  private blocks = '';
  private parts: string[] = [];

  get text(): string {
    return this.blocks + this.parts.join('');
  }

  // These are fields, so that `narrated` can spread them.
  readonly output = (text: string): void => {
    // Millions of short strings would take many times more memory than their text.
    if (this.parts.push(text) < PARTS_IN_A_BLOCK) return;
    this.blocks = this.text;
    this.parts = [];
  };

  readonly problem = ({ severity, kind, message, site, expected, actual }: Problem): void => {
    const kept = severity === 'error' ? this.problems : this.notes;
    if (kept.length < MOST_KEPT) kept.push({ kind, message, line: site.line, column: site.column, expected, actual });
    else this.omitted++;
  };

  readonly testEnded = ({ name, site }: TestCase, ok: boolean): void => {
    this.tests.push({ name, line: site.line, ok });
  };
}
