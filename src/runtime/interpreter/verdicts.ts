import { byteSize } from '../../base/format';
import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import type { Site } from '../../model/allocator-state';
import type { Notice } from '../../kernel/core/context';
import type { Failure } from './call';
import type { Expectation } from '../compiler/code';
import { formatValue } from '../values/format-value';
import type { Listener, Problem } from './listener';
import { binary, isTrue } from '../values/operators';
import type { KernelBug } from '../targets/target';
import type { Value } from '../values/value';

/** Something that just happened and that the debugger's check boxes can stop on. */
export interface Incident {
  readonly filter: 'memory-error' | 'out-of-memory' | 'expect' | 'page-fault' | 'evict' | 'kernel-bug';
  readonly kind: string;
  readonly say: () => string;
}

const NONE: readonly Incident[] = Object.freeze([]);

/** Judges expectations and failures, and passes a run's output and problems to its listener. */
export class Verdicts {
  /** Failed expectations and memory errors so far. */
  errors = 0;
  /** Expectations that passed, and those that failed. */
  passed = 0;
  failed = 0;
  /** Memory errors that an `expect error` asked for. */
  foreseen = 0;
  /** Bugs of a student's kernel. They and `failed` count among `errors` too. */
  bugs = 0;
  printed = 0;
  /** The `expect error` blocks that are open, outermost first. */
  awaited: { readonly kind: string; met: boolean }[] = [];
  /** The kinds of failure that `allowError` has made ordinary results, in this test. */
  readonly allowed = new Set<string>();
  private incidents = NONE;
  private characters = 0;

  constructor(
    private readonly listener: Listener,
    /** The place in the user's input to blame for what happens at a site. */
    private readonly blame: (site: Site) => Site,
  ) {}

  /** What has happened since the last time this was asked. */
  takeIncidents(): readonly Incident[] {
    const { incidents } = this;
    this.incidents = NONE;
    return incidents;
  }

  /** Passes on what a call had to tell, and gives its failure. */
  deliver(notices: readonly Notice[], site: Site): Failure | undefined {
    let failure: Failure | undefined;
    const incidents: Incident[] = [];
    for (const notice of notices) {
      if (notice.type === 'output') {
        this.count(notice.text);
        this.printed++;
        this.listener.output(notice.text, this.blame(site));
      } else if (notice.type === 'event') {
        incidents.push({ filter: notice.kind, kind: notice.kind, say: notice.say });
      } else {
        failure = notice;
        if (!this.consume(notice.kind)) incidents.push(this.reportFailure(notice, site));
      }
    }
    this.incidents = incidents;
    return failure;
  }

  /** Returns whether the expectation passed. */
  expect({ text, operator }: Expectation, [left = 0, right = 0]: readonly Value[], site: Site): boolean {
    if (isTrue(operator ? binary(operator, left, right) : left)) return this.pass();
    if (!operator) return this.reportUnmet(t('{0} is false', text), site);
    const radix = /0x/i.test(text) ? 'hex' : 'auto';
    const [actual, expected] = [formatValue(left, radix, 4000), formatValue(right, radix, 4000)];
    const message = t('{0} is false: the left side is {1}, the right side is {2}', text, actual, expected);
    return this.reportUnmet(message, site, operator === '==' ? { actual, expected } : {});
  }

  /** Closes the innermost `expect error` block, and tells whether its error came. */
  closeAwaited(site: Site): boolean {
    const awaited = this.awaited.pop();
    if (!awaited) return true;
    if (!awaited.met)
      return this.reportUnmet(t('the block was expected to cause {0}, but did not', awaited.kind), site);
    if (awaited.kind !== 'out-of-memory') this.foreseen++;
    return this.pass();
  }

  reportBug({ kind, message }: KernelBug, site: Site): void {
    this.awaited = [];
    this.bugs++;
    this.report({ severity: 'error', kind, message, site });
    this.incidents = [{ filter: 'kernel-bug', kind, say: () => message }];
  }

  private pass(): true {
    this.passed++;
    return true;
  }

  /** Fails the run, but stops no debugger: the stop would show the right answer. */
  reportWrongAnswer(message: string, site: Site): void {
    this.report({ severity: 'error', kind: 'answer', message, site });
  }

  private consume(kind: string): boolean {
    const awaited = this.awaited.findLast((open) => open.kind === kind);
    if (awaited) awaited.met = true;
    return awaited !== undefined || this.allowed.has(kind);
  }

  private reportFailure({ kind, message }: Failure, site: Site): Incident {
    const ordinary = kind === 'out-of-memory';
    this.report({ severity: ordinary ? 'note' : 'error', kind, message, site: this.blame(site) });
    return { filter: ordinary ? kind : 'memory-error', kind, say: () => message };
  }

  private reportUnmet(message: string, site: Site, sides: Pick<Problem, 'actual' | 'expected'> = {}): false {
    this.failed++;
    this.report({ severity: 'error', kind: 'expect', message, site: this.blame(site), ...sides });
    this.incidents = [{ filter: 'expect', kind: 'expect', say: () => message }];
    return false;
  }

  private report(problem: Problem): void {
    this.count(problem.message);
    if (problem.severity === 'error') this.errors++;
    this.listener.problem(problem);
  }

  private count(text: string): void {
    this.characters += text.length;
    if (this.characters > LIMITS.outputBytes) {
      throw new InputError(t('a run may print at most {0}', byteSize(LIMITS.outputBytes)));
    }
  }
}
