/** The variables that a program has once it is set up: its globals, and those of the calls that wait for input. */
import { t } from '../../base/messages';
import type { CType } from '../../debug-info/c-type';
import type { CFunction, CVariable } from '../../debug-info/debug-info';
import { locate } from '../../debug-info/location';
import type { Address } from '../../machine/memory';
import type { HostedMachine } from '../hosted-machine';
import { codeBeside } from '../malloc/functions';
import { Unclear } from './adapter';

export interface Variable {
  readonly name: string;
  readonly type: CType;
  readonly address: Address;
}

/** An argument is a variable's address, or the pointer that it holds at the time of the call. */
export interface StateArgument {
  readonly address: Address;
  readonly isRead: boolean;
}

export function globalVariables({ file }: HostedMachine): Variable[] {
  return file.debugInfo.globals.map(({ name, type, address }) => ({ name, type, address }));
}

export function frameVariables(machine: HostedMachine): Variable[] {
  const { debugInfo } = machine.file;
  return machine.frames().flatMap(({ site: { address }, base }) => {
    const activation = { address, owner: debugInfo.functionAt(address)?.entry, base };
    const { parameters = [], locals = [] } = debugInfo.scopesAt(address)[0] ?? {};
    return [...parameters, ...locals].flatMap(({ name, type, entry }) => {
      const place = locate(entry, activation, machine.ram);
      return place.kind === 'memory' ? [{ name, type, address: place.address }] : [];
    });
  });
}

/** Through a typedef, one type has two names. */
export function isSameType(one: CType, other: CType): boolean {
  if (one.kind === 'pointer' && other.kind === 'pointer') return isSameType(one.target, other.target);
  if (one.kind !== 'record' || other.kind !== 'record') return one.kind === other.kind && one.size === other.size;
  const [ones, others] = [one.members(), other.members()];
  return (
    one.size === other.size && ones.length === others.length && ones.every(({ name }, at) => name === others[at]?.name)
  );
}

/** The variable that the program itself would pass for `parameter`. Throws `Unclear`. */
export function stateArgument(
  { ram, file }: HostedMachine,
  variables: readonly Variable[],
  callee: CFunction,
  parameter: CVariable,
): StateArgument {
  const wanted = parameter.type;
  const candidates = variables.flatMap(({ name, type, address }) => {
    if (wanted.kind !== 'pointer') return [];
    if (isSameType(type.kind === 'array' ? type.element : type, wanted.target))
      return [{ name, address, isRead: false }];
    const holdsOne = isSameType(type, wanted) && ram.read32(address) !== 0 && ram.covers(ram.read32(address), 1);
    return holdsOne ? [{ name, address, isRead: true }] : [];
  });
  const isPassed = ({ name }: { name: string }) =>
    new RegExp(`[=;{}()]\\s*${callee.name}\\s*\\([^;{}]*\\b${name}\\b[^;{}]*[;{]`).test(codeBeside(file.path));
  const [chosen, another] = candidates.length > 1 ? candidates.filter(isPassed) : candidates;
  if (chosen && !another) return { address: chosen.address, isRead: chosen.isRead };
  throw new Unclear(t('it is not clear which variable to pass to {0} as {1}', callee.name, parameter.name));
}
