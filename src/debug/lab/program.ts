import { InputError, locate, type Place } from '../../base/input-error';
import { t } from '../../base/messages';
import { compileLab } from '../../runtime/compiler/compile';
import type { Plan } from '../../runtime/interpreter/execution';
import { LabPlan, ScriptPlan } from '../../runtime/interpreter/plan';
import type { Emulator } from '../../runtime/targets/emulator';
import { openInput, radixOf } from '../../runtime/scripts/input';
import { radixOfLab } from '../../runtime/values/lab-radix';
import { localPath } from '../protocol/paths';
import type { LaunchOptions } from '../protocol/requests';

/** The input of a session, as it was at launch. */
export interface Program {
  /** Its path or URI, as the client gave it. Undefined at the prompt. */
  readonly file: string | undefined;
  readonly plan: Plan;
  /** A lab's text. A trace's is not kept. */
  readonly text: string | undefined;
  readonly functions: readonly string[];
  readonly warnings: readonly { readonly message: string; readonly span: Place }[];
  /** Whether its numbers are addresses, which read best in hex. */
  readonly hex: boolean;
  /** The first place to stop at or after `place`. */
  stopFrom(place: Place): Place | undefined;
}

/** Throws an InputError whose message begins with the file and place. */
export function openProgram(options: LaunchOptions, emulator: Emulator): Program {
  const { program: file, text } = options;
  if (file === undefined) return labProgram(undefined, { text: '', statements: [] });
  const path = localPath(file);
  try {
    if (text !== undefined)
      return programOf(file, openInput({ name: file, bytes: Buffer.from(text) }, options, emulator), options);
    if (path === undefined) throw new InputError(t('this is not a file on disk; save it first'));
    return programOf(file, openInput({ path }, options, emulator), options);
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`${locate(path ?? file, error.place)}: ${error.message}`, error.place)
      : error;
  }
}

/** `statements` are in the order of the text. A place inside a line's last statement means that statement. */
export function stopAmong(statements: readonly Place[], { line, column }: Place): Place | undefined {
  const begun = statements.findLast((site) => site.line === line && site.column <= column);
  return begun ?? statements.find((site) => site.line >= line);
}

function programOf(file: string, input: ReturnType<typeof openInput>, { test }: LaunchOptions): Program {
  if (input.kind === 'lab') return { ...labProgram(file, input.lab, test), warnings: input.warnings };
  return {
    file,
    plan: new ScriptPlan(input.script),
    text: undefined,
    functions: [],
    warnings: [],
    hex: radixOf(input) === 'hex',
    stopFrom(place) {
      const line = input.operationLine(place.line);
      return line === undefined ? undefined : { line, column: 1 };
    },
  };
}

function labProgram(file: string | undefined, lab: Parameters<typeof compileLab>[0], test?: string): Program {
  const code = compileLab(lab);
  return {
    file,
    plan: new LabPlan(code, test === undefined ? undefined : [test]),
    text: lab.text,
    functions: code.functions,
    warnings: [],
    hex: radixOfLab(lab.text) === 'hex',
    stopFrom: (place) => stopAmong(code.statements, place),
  };
}
