import type { Statement } from '../../language/syntax';
import type { ScopeLayout } from './code';

export interface Location {
  readonly depth: number;
  readonly slot: number;
}

/** A scope as the compiler sees it. Each has a `Scope` when the code runs. */
export class Names {
  readonly layout: ScopeLayout;
  private readonly slots: ReadonlyMap<string, number>;
  private readonly declared = new Set<string>();

  constructor(
    names: readonly string[],
    readonly parent: Names | undefined,
    /** The outermost scope of a function. */
    private readonly beginsFunction = false,
  ) {
    this.layout = Object.freeze([...names]);
    this.slots = new Map(this.layout.map((name, slot) => [name, slot]));
  }

  /** From here on `name` means this scope's variable. Gives its slot. */
  declare(name: string): number {
    this.declared.add(name);
    return this.slots.get(name) ?? 0;
  }

  /**
   * A variable is visible after its `let`. An inner function runs later, so it also sees variables declared below it.
   */
  resolve(name: string, depth = 0, fromFunction = false): Location | undefined {
    const slot = this.slots.get(name);
    if (slot !== undefined && (fromFunction || this.declared.has(name))) return { depth, slot };
    return this.parent?.resolve(name, depth + 1, fromFunction || this.beginsFunction);
  }
}

/** The names that these statements declare in their own scope, after `first`, each once. */
export function declaredNames(statements: readonly Statement[], first: readonly string[] = []): string[] {
  const own = statements.flatMap((node) => (node.kind === 'let' || node.kind === 'function' ? [node.name.text] : []));
  return [...new Set([...first, ...own])];
}
