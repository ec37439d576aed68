import type { Value } from './value';

/** The names of a scope's slots. An empty name is a slot of the interpreter's own. */
export type ScopeLayout = readonly string[];

export class Scope {
  constructor(
    public names: ScopeLayout,
    /** Undefined until the variable's `let` has run. */
    readonly values: (Value | undefined)[],
    readonly parent: Scope | undefined,
    /** Names it across replays, in which it is another object. 0 for one that is no part of a run. */
    readonly serial = 0,
  ) {}

  static empty(names: ScopeLayout, parent: Scope | undefined, serial?: number): Scope {
    return new Scope(names, new Array<undefined>(names.length), parent, serial);
  }

  static of(variables: Readonly<Record<string, Value | undefined>>, parent?: Scope): Scope {
    return new Scope(Object.keys(variables), Object.values(variables), parent);
  }

  add(name: string, value: Value): void {
    this.names = [...this.names, name];
    this.values.push(value);
  }
}

/** A variable that has a value. */
export interface Variable {
  readonly name: string;
  readonly value: Value;
  readonly scope: Scope;
  readonly slot: number;
}

export function findVariable(innermost: Scope | undefined, name: string): Variable | undefined {
  for (let scope = innermost; scope; scope = scope.parent) {
    const slot = scope.names.indexOf(name);
    const value = slot < 0 ? undefined : scope.values[slot];
    if (value !== undefined) return { name, value, scope, slot };
  }
  return undefined;
}

/** What can be seen from `innermost`, outer variables first, without those that are shadowed. */
export function visibleVariables(innermost: Scope | undefined): Variable[] {
  const variables = new Map<string, Variable>();
  for (const scope of scopeChain(innermost)) {
    scope.names.forEach((name, slot) => {
      const value = scope.values[slot];
      if (name && value !== undefined) variables.set(name, { name, value, scope, slot });
    });
  }
  return [...variables.values()];
}

/** Outermost first. */
export function scopeChain(innermost: Scope | undefined): Scope[] {
  const chain: Scope[] = [];
  for (let scope = innermost; scope; scope = scope.parent) chain.unshift(scope);
  return chain;
}
