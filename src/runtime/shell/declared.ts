import { analyse } from '../../language/analyse';
import { formatValue, type Radix } from '../values/format-value';
import type { Scope } from '../values/value';
import { findVariable } from '../values/variables';

/** `p = 0x105af0` for each `let` of a console line that has run: the answer to a line that has no value. */
export function declaredText(line: string, scopes: readonly (Scope | undefined)[], radix: Radix): string {
  const names = analyse(line).lab.statements.flatMap((each) => (each.kind === 'let' ? [each.name.text] : []));
  const variables = [...new Set(names)].flatMap(
    (name) => scopes.map((scope) => findVariable(scope, name)).find(Boolean) ?? [],
  );
  return variables.map(({ name, value }) => `${name} = ${formatValue(value, radix)}`).join(', ');
}
