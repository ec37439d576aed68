import type { Abilities } from '../../student-code/position';
import type { Debuggee } from '../protocol/debuggee';

const NEEDED_BY: Readonly<Record<keyof Abilities, Debuggee['withdrawn']>> = {
  goesBack: ['supportsStepBack'],
  watchesWrites: ['supportsDataBreakpoints', 'supportsDataBreakpointBytes'],
  takesEdits: ['supportsWriteMemoryRequest', 'supportsSetVariable', 'supportsSetExpression'],
};

/** The debugger's capabilities that a machine cannot serve. */
export function withdrawnFor(abilities: Abilities): Debuggee['withdrawn'] {
  return Object.entries(NEEDED_BY).flatMap(([ability, needs]) => (abilities[ability as keyof Abilities] ? [] : needs));
}
