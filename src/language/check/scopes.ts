/** Which declaration each name means. */
import { t } from '../../base/messages';
import { BUILTINS, CONSTANTS } from '../catalogue';
import { add, changeTo, type Diagnostics, type Fix } from '../diagnostic';
import { nearest } from '../suggest';
import type { Name, Span } from '../syntax';
import type { Definition } from './definitions';

interface Scope {
  readonly span: Span;
  readonly names: Map<string, Definition>;
  /** A function or a test: it runs later, so it may use what the scopes around it declare further down. */
  readonly deferred: boolean;
}

/** The names that C, or a course's kernel, uses for these. */
const KNOWN_AS = new Map([
  ['nullptr', 'NULL'],
  ['None', 'NULL'],
  ['puts', 'print'],
  ['println', 'print'],
  ['printk', 'printf'],
  ['kmalloc', 'malloc'],
  ['kfree', 'free'],
  ['strlen', 'len'],
  ['length', 'len'],
  ['append', 'push'],
  ['rand', 'random'],
  ['srand', 'seed'],
  ['assert', 'expect'],
]);

export class Scopes {
  readonly definitions: Definition[] = [];
  readonly deferred: Span[] = [];
  private readonly open: Scope[] = [];

  /** `outer` is given at a prompt: the names that exist there already. */
  constructor(
    private readonly report: Diagnostics,
    private readonly outer: ReadonlySet<string> | undefined,
  ) {}

  get atPrompt(): boolean {
    return this.outer !== undefined;
  }

  within(span: Span, deferred: boolean, check: () => void): void {
    this.open.push({ span, deferred, names: new Map() });
    if (deferred) this.deferred.push(span);
    check();
    this.open.pop();
  }

  declare(declared: Omit<Definition, 'scope' | 'uses' | 'reassigned'>, fixesIfTaken?: () => Fix[]): void {
    const scope = this.open.at(-1);
    if (!scope) return;
    const { kind, name, from, value, parameters } = declared;
    const earlier = scope.names.get(name.text);
    if (earlier) {
      earlier.uses.push(name);
      earlier.reassigned = true;
      if (this.atPrompt && this.open.length === 1) return;
      const message = t("'{0}' is already declared at line {1}", name.text, earlier.name.span.line);
      this.report.error(name.span, message, ...(fixesIfTaken?.() ?? []));
      return;
    }
    const definition = { kind, name, from, value, parameters, scope: scope.span, uses: [], reassigned: false };
    scope.names.set(name.text, definition);
    this.definitions.push(definition);
  }

  /** The lab's own declaration of this name, with the use noted. */
  use(name: Name): Definition | undefined {
    let runsLater = false;
    for (let level = this.open.length - 1; level >= 0; level--) {
      const scope = this.open[level];
      const definition = scope?.names.get(name.text);
      if (definition && (runsLater || definition.from <= name.span.start)) {
        definition.uses.push(name);
        return definition;
      }
      runsLater ||= scope?.deferred ?? false;
    }
    return undefined;
  }

  knows(name: Name): boolean {
    return this.isOuter(name) || this.open.some(({ names }) => names.has(name.text));
  }

  isOuter(name: Name): boolean {
    return this.outer?.has(name.text) ?? false;
  }

  /** `declarable`: a `let` before the name would be a whole declaration. */
  reportUnknown({ text, span }: Name, declarable: boolean): void {
    const { report } = this;
    if (report.full) return;
    const later = this.open.findLast(({ names }) => names.has(text))?.names.get(text);
    if (later) {
      report.error(span, t("'{0}' is used before line {1} has given it a value", text, later.name.span.line));
      return;
    }
    const own = this.open.toReversed().flatMap(({ names }) => [...names.keys()]);
    const candidates = [...own, ...(this.outer ?? []), ...BUILTINS.keys(), ...CONSTANTS.keys(), 'true', 'false'];
    const meant = KNOWN_AS.get(text) ?? nearest(text, candidates);
    const ended = this.definitions.findLast(({ name }) => name.text === text);
    const fixes = [...(meant ? [changeTo(span, meant)] : []), ...(declarable ? [add(span.start, 'let ')] : [])];
    let message = t("'{0}' is not defined", text);
    if (ended)
      message = t(
        "'{0}' is not defined here; the one at line {1} exists only inside its block",
        text,
        ended.name.span.line,
      );
    else if (meant) message = t("'{0}' is not defined; did you mean '{1}'?", text, meant);
    else if (declarable) message = t("'{0}' is not defined; a new variable begins with 'let'", text);
    report.error(span, message, ...fixes);
  }
}
