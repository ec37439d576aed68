/**
 * Turns what the linker wrote into what we run. It imports its memory and the hooks, exports every function by its old
 * index, and has no data: the machine writes that, so that a checkpoint sees it.
 */
import { HEADER, KIND, list, name, SECTION, type Signature, sized, TYPE, unsigned } from './binary';
import { FunctionHooker, newIndex, type OwnFunction } from './hook-function';
import { HOOK_NAMES, HOOK_SIGNATURES } from './hooks';
import { constant, OP, withIndex } from './instructions';
import type { LinkedFunction, LinkedModule } from './linked-module';

/** The linker makes a stub with this prefix for a function that is called with the wrong types. The stub only traps. */
const MISMATCH = 'signature_mismatch:';
const [FUNCTION_TYPE, FUNCTION_REFERENCE] = [0x60, 0x70];
/** A global of ours: the bottom of the stack while nobody listens, and `LISTENING` otherwise. */
const QUIET_STACK = { type: TYPE.i32, isMutable: 1, value: 0 };
export const LISTENING = -(2 ** 31);

export function hookModule(
  module: LinkedModule,
  isWide: boolean,
  ownFunction: (subject: LinkedFunction) => OwnFunction | undefined,
): Uint8Array<ArrayBuffer> {
  const { signatures, imports, functions, table, globals, stackPointer } = module;
  const types = [...signatures, ...Object.values(HOOK_SIGNATURES)];
  const imported = (from: string, field: string, type: number) => [
    ...name(from),
    ...name(field),
    KIND.function,
    ...unsigned(type),
  ];
  const body = (subject: LinkedFunction) =>
    adapter(module, subject) ?? new FunctionHooker(module, subject, ownFunction(subject), isWide).body();
  const sections: [number, number[]][] = [
    [
      SECTION.type,
      list(types.map(({ parameters, results }) => [FUNCTION_TYPE, ...sized(parameters), ...sized(results)])),
    ],
    [
      SECTION.import,
      list([
        ...imports.map(({ type }, index) => imported('library', String(index), type)),
        ...HOOK_NAMES.map((hook, index) => imported('hooks', hook, signatures.length + index)),
        [...name('machine'), ...name('memory'), KIND.memory, 0, 0],
      ]),
    ],
    [SECTION.function, list(functions.map(({ type }) => unsigned(type)))],
    [SECTION.table, list([[FUNCTION_REFERENCE, 0, ...unsigned(table.size)]])],
    [
      SECTION.global,
      list(
        [...globals, QUIET_STACK].map(({ type, isMutable, value }) => [
          type,
          isMutable,
          ...constant(value, type),
          OP.end,
        ]),
      ),
    ],
    [
      SECTION.export,
      list([
        [...name('stackPointer'), KIND.global, ...unsigned(stackPointer.index)],
        [...name('quietStack'), KIND.global, ...unsigned(globals.length)],
        ...functions.map(({ index }) => [...name(String(index)), KIND.function, ...unsigned(newIndex(module, index))]),
      ]),
    ],
    [
      SECTION.element,
      list(
        table.parts.map((part) => [
          0,
          ...constant(part.start),
          OP.end,
          ...list(part.functions.map((index) => unsigned(newIndex(module, index)))),
        ]),
      ),
    ],
    [SECTION.code, list(functions.map((subject) => sized(body(subject))))],
  ];
  return Uint8Array.from(HEADER.concat(...sections.map(([id, content]) => [id].concat(sized(content)))));
}

/** On the i386 such a call works: extra arguments are ignored, and so is a result that nobody uses. */
function adapter(module: LinkedModule, stub: LinkedFunction): number[] | undefined {
  if (!stub.name.startsWith(MISMATCH)) return undefined;
  const wanted = stub.name.slice(MISMATCH.length);
  const real = [...module.imports, ...module.functions].findIndex((each) => each.name === wanted);
  if (real < 0) return undefined;
  const [given, needed]: [Signature, Signature] = [module.signatureOf(stub.index), module.signatureOf(real)];
  const args = needed.parameters.flatMap((type, position) => {
    const has = given.parameters[position];
    return converted(has, type, has === undefined ? [] : withIndex(OP.localGet, position));
  });
  const call = [...args, ...withIndex(OP.call, newIndex(module, real))];
  return [0, ...converted(needed.results[0], given.results[0], call), OP.end];
}

/** `code` leaves a value of the type `from`, if that is given. The result leaves one of the type `to`. */
function converted(from: number | undefined, to: number | undefined, code: number[]): number[] {
  if (from === to) return code;
  if (from === TYPE.i32 && to === TYPE.i64) return [...code, OP.i64Extend];
  if (from === TYPE.i64 && to === TYPE.i32) return [...code, OP.i32Wrap];
  return [...code, ...(from === undefined ? [] : [OP.drop]), ...(to === undefined ? [] : constant(0, to))];
}
