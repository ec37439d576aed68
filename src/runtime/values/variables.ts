/** Finding variables in a chain of scopes. */
import type { Scope, Value } from './value';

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
