/** The one way from a file to something that runs. */
import { byteSize } from '../../base/format';
import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import { checkedLab } from '../../language/analyse';
import { decodeText } from '../../language/decode';
import type { Diagnostic } from '../../language/diagnostic';
import type { Lab } from '../../language/syntax';
import { bytesSource, pathSource, type ByteSource } from '../../language/traces/byte-source';
import { Cursor } from '../../language/traces/cursor';
import { traceShape, type TraceShape } from '../../language/traces/kind';
import type { TraceKind } from '../../language/traces/line-kind';
import { Pieces } from '../../language/traces/pieces';
import { PAGE_SIZE } from '../../machine/memory';
import { Emulator } from '../targets/emulator';
import { CommandScript } from './command-script';
import { MallocScript } from './malloc-script';
import { checkedSettings, type InputOptions, type Settings } from './options';
import { readingLimit } from './pace';
import { PageScript } from './page-script';
import { PageTrace } from './page-trace';
import type { TraceScript, Warn } from './trace-script';

/** The path `-` is standard input. */
export type InputSource = { readonly path: string } | { readonly name: string; readonly bytes: Uint8Array };

export type InputKind = 'lab' | TraceKind;

export interface LabInput {
  readonly kind: 'lab';
  readonly lab: Lab;
  readonly warnings: readonly Diagnostic[];
}

export interface TraceInput {
  readonly kind: TraceKind;
  readonly script: TraceScript;
  /** The lines at the top that are skipped as titles. */
  readonly titles: readonly number[];
  /** The first line at or after `line` that holds an operation. */
  operationLine(line: number): number | undefined;
  /** The same input from its start, for another machine. */
  again(emulator: Emulator, settings: Settings): TraceScript;
}

export interface Reading {
  /** Hears a trace's warnings; without it they are printed with the trace's output. */
  readonly warn?: Warn;
  /** Promises that `script` alone will read the input, straight through. Then a pipe of any length will do. */
  readonly once?: boolean;
  /** How long a pipe may keep the reader busy; 0 or absent for ever. */
  readonly timeoutSeconds?: number;
  /** Called before waiting for a pipe. */
  readonly beforeWait?: () => void;
}

/** Tells the kind from the content. Throws an InputError for a bad option, an unreadable file or a faulty lab. */
export function openInput(
  source: InputSource,
  options: InputOptions,
  emulator: Emulator,
  reading: Reading = {},
): LabInput | TraceInput {
  const settings = checkedSettings(options);
  const checkTime = readingLimit(reading.timeoutSeconds);
  const beforeWait = (): void => {
    checkTime();
    reading.beforeWait?.();
  };
  const bytes = 'bytes' in source ? bytesSource(source.bytes) : pathSource(source.path, beforeWait);
  const pieces = new Pieces(bytes);
  const shape = traceShape(pieces, 'bytes' in source ? source.name : source.path);
  if (!shape) return { kind: 'lab', ...checkedLab(labText(bytes)) };

  const again = (machine: Emulator, chosen: Settings): TraceScript =>
    scriptFor(shape, pieces, machine, chosen, reading.warn ?? printWarning(machine));
  if (reading.once && settings.policy !== 'opt') bytes.readOnce?.();
  return {
    kind: shape.kind,
    titles: shape.titles,
    script: again(emulator, settings),
    again,
    operationLine: (line) => operationLine(again(new Emulator(), settings), line),
  };
}

function labText(source: ByteSource): string {
  // UTF-16 takes twice the bytes; the parser holds the text to the limit itself.
  const most = 2 * LIMITS.labFileBytes + 2;
  const bytes = source.read(0, most + 1, most + 1);
  if (bytes.length <= most) return decodeText(bytes);
  const message = t('this lab is larger than {0}, which is the limit', byteSize(LIMITS.labFileBytes));
  throw new InputError(message, { line: 1, column: 1 });
}

function scriptFor(shape: TraceShape, pieces: Pieces, emulator: Emulator, settings: Settings, warn: Warn): TraceScript {
  const open = (): Cursor => new Cursor(pieces, shape.start);
  if (shape.kind === 'commands') return new CommandScript(open(), emulator, settings);
  if (shape.kind === 'malloc-trace') return new MallocScript(open(), emulator, settings, warn);
  const pageSize = shape.kind === 'address-trace' ? (settings.pageSize ?? PAGE_SIZE) : undefined;
  return new PageScript(new PageTrace(open, pageSize), emulator, settings);
}

function printWarning({ context }: Emulator): Warn {
  return ({ line, message }) => context.print(t('warning: line {0}: {1}', line, message));
}

/** No operation lies past a bad line, since the run ends there. */
function operationLine(script: TraceScript, wanted: number): number | undefined {
  try {
    let line = script.skip();
    while (line !== undefined && line < wanted) line = script.skip();
    return line;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
