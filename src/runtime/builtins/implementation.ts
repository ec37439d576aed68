import type { Parameter, Section } from '../../language/catalogue/declaration';
import type { EmulatorState } from './emulator-state';
import type { Answer } from '../targets/target';
import type { Closure, LabRecord, Value } from '../values/value';

interface ValueOfType {
  integer: number;
  string: string;
  boolean: boolean;
  list: Value[];
  function: Closure;
  handle: number | LabRecord;
  any: Value;
}

type Given<P extends Parameter> = P extends { choices: readonly (infer Choice)[] } ? Choice : ValueOfType[P['type']];

type ArgumentFor<P> = P extends Parameter
  ? P extends { rest: true }
    ? Given<P>[]
    : P extends { optional: true }
      ? Given<P> | undefined
      : Given<P>
  : never;

type ArgumentsFor<Parameters> = { readonly [Index in keyof Parameters]: ArgumentFor<Parameters[Index]> };

/** The code of a section's built-ins, typed from their declarations: `malloc: (machine, [size]) => ...`. */
export type Implementations<S extends Section, Host = EmulatorState> = {
  readonly [Name in keyof S]: (host: Host, args: ArgumentsFor<S[Name]['parameters']>) => Answer;
};

/** Any section's implementations, once their arguments have been checked against the declarations. */
export type ImplementationTable<Host = EmulatorState> = Readonly<Record<string, (host: Host, args: never) => Answer>>;
