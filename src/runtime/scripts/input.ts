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
import { HeapLogReader } from '../../language/traces/heap-logs/log-reader';
import { MtraceLog } from '../../language/traces/heap-logs/mtrace';
import { ValgrindLog } from '../../language/traces/heap-logs/valgrind';
import { resemblesLab, traceShape, type TraceShape } from '../../language/traces/kind';
import { MallocReader } from '../../language/traces/malloc-reader';
import type { OtherReading } from '../../language/traces/pages/other-readings';
import { Pieces } from '../../language/traces/pieces';
import { statedSize } from '../../language/traces/requests';
import type { Line } from '../../language/traces/words';
import { Emulator } from '../targets/emulator';
import { radixOfLab } from '../values/lab-radix';
import { CommandScript } from './command-script';
import { MallocScript } from './malloc-script';
import { checkedSettings, type InputOptions, type Settings } from './options';
import { readingLimit } from './pace';
import { openPages } from './page-input';
import { PageScript } from './page-script';
import { RequestScript } from './request-script';
import type { Reading, TraceScript, Warn } from './trace-script';

/** The path `-` is standard input. */
export type InputSource = { readonly path: string } | { readonly name: string; readonly bytes: Uint8Array };

export type TraceKind = 'commands' | 'requests' | 'malloc-trace' | 'reference-string' | 'address-trace';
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
  readonly reading: Reading;
  /** Other likely ways to read the file. Each has had a warning. */
  readonly otherReadings: readonly OtherReading[];
  /** The first line at or after `line` that holds an operation. */
  operationLine(line: number): number | undefined;
  /** The same input from its start, for another machine. */
  again(emulator: Emulator, settings: Settings): TraceScript;
}

export interface ReadOptions {
  /** Hears a trace's warnings; without it they are printed with the trace's output. */
  readonly warn?: Warn;
  /** Promises that only `script` will read the input, once from start to end. Then a pipe may have any length. */
  readonly once?: boolean;
  /** How long a pipe may keep the reader busy; 0 or absent for no limit. */
  readonly timeoutSeconds?: number;
  /** Called before waiting for a pipe. */
  readonly beforeWait?: () => void;
}

/** Tells the kind from the content. Throws an InputError for a bad option, an unreadable file or a faulty lab. */
export function openInput(
  source: InputSource,
  options: InputOptions,
  emulator: Emulator,
  how: ReadOptions = {},
): LabInput | TraceInput {
  const settings = checkedSettings(options);
  const checkTime = readingLimit(how.timeoutSeconds);
  const beforeWait = (): void => {
    checkTime();
    how.beforeWait?.();
  };
  const bytes = 'bytes' in source ? bytesSource(source.bytes) : pathSource(source.path, beforeWait);
  const pieces = new Pieces(bytes);
  const name = 'bytes' in source ? source.name : source.path;
  const shape = traceShape(pieces, name, settings.columns);
  if (!shape) return openLab(labText(bytes), name, emulator);

  const { kind, titles, reading, otherReadings = [], stated, scriptOn } = openTrace(shape, pieces, settings);
  if (emulator.source && !emulator.source.traces.includes(kind)) {
    throw new InputError(
      t('this file is read as {0}, which cannot run on {1}', reading.description, emulator.source.name),
    );
  }
  const warnOn = (machine: Emulator): Warn => how.warn ?? printWarning(machine);
  const again = (machine: Emulator, chosen: Settings): TraceScript =>
    scriptOn(machine, { ...chosen, ...stated }, warnOn(machine));
  for (const { message } of otherReadings) warnOn(emulator)({ message, ...shape.start });
  if (how.once && (stated?.policy ?? settings.policy) !== 'opt') bytes.readOnce?.();
  return {
    kind,
    titles: titles.map(({ number }) => number),
    reading,
    otherReadings,
    script: again(emulator, settings),
    again,
    operationLine: (line) => operationLine(again(new Emulator(), settings), line),
  };
}

function openLab(text: string, name: string, emulator: Emulator): LabInput {
  const { source } = emulator;
  emulator.labRadix = radixOfLab(text);
  try {
    return { kind: 'lab', ...checkedLab(text, { sourceFunctions: source?.functions }) };
  } catch (error) {
    if (!(error instanceof InputError) || resemblesLab(text, name)) throw error;
    const message = t(
      'this is neither a lab nor a trace of a known form. The forms are: pages (7 0 1), addresses (0041f7a0 R; lackey, Dinero, Pin), requests (RQ P0 300 F; Job 1 requests 130KB; +3,-0), m/f commands, and malloc traces (a 0 16; mtrace, valgrind). For another page trace, name its columns with --columns',
    );
    throw new InputError(message, error.place);
  }
}

function labText(source: ByteSource): string {
  // UTF-16 takes twice the bytes. The parser checks the exact limit itself.
  const most = 2 * LIMITS.labFileBytes + 2;
  const bytes = source.read(0, most + 1, most + 1);
  if (bytes.length <= most) return decodeText(bytes);
  const message = t('this lab is larger than {0}, which is the limit', byteSize(LIMITS.labFileBytes));
  throw new InputError(message, { line: 1, column: 1 });
}

interface OpenedTrace extends Pick<TraceInput, 'kind' | 'reading'> {
  readonly titles: readonly Line[];
  readonly otherReadings?: readonly OtherReading[];
  /** The settings that the file itself can give. */
  readonly stated?: Settings;
  readonly scriptOn: (emulator: Emulator, settings: Settings, warn: Warn) => TraceScript;
}

function openTrace(shape: TraceShape, pieces: Pieces, settings: Settings): OpenedTrace {
  const { family, titles } = shape;
  const open = (): Cursor => new Cursor(pieces, shape.start);
  switch (family) {
    case 'commands':
      return {
        kind: family,
        titles,
        reading: { form: family, description: t('m/f commands') },
        scriptOn: (emulator, chosen) => new CommandScript(open(), emulator, chosen),
      };
    case 'requests': {
      const sized = settings.size === undefined && !settings.partitions ? titles.findLast(statedSize) : undefined;
      return {
        kind: family,
        titles: titles.filter((title) => title !== sized),
        reading: { form: family, description: t('named requests') },
        stated: sized && { size: statedSize(sized) },
        scriptOn: (emulator, chosen, warn) => new RequestScript(open(), emulator, chosen, warn),
      };
    }
    case 'malloc-trace':
    case 'mtrace':
    case 'valgrind': {
      const description = {
        'malloc-trace': t('a CS:APP malloc trace'),
        mtrace: t("glibc's mtrace log"),
        valgrind: t("valgrind's --trace-malloc log"),
      }[family];
      const reader = () =>
        family === 'malloc-trace'
          ? new MallocReader(open())
          : new HeapLogReader(open(), family === 'mtrace' ? new MtraceLog() : new ValgrindLog());
      return {
        kind: 'malloc-trace',
        titles,
        reading: { form: family, description },
        scriptOn: (emulator, chosen, warn) =>
          new MallocScript(reader(), emulator, chosen, warn, { form: family, description }),
      };
    }
    case 'pages': {
      const { trace, ...opened } = openPages(pieces, shape, settings);
      return {
        ...opened,
        kind: trace.pageSize === undefined ? 'reference-string' : 'address-trace',
        scriptOn: (emulator, chosen) => new PageScript(trace, emulator, chosen, opened.reading),
      };
    }
  }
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

/** How the numbers of an input's calls read best. */
export function radixOf(input: LabInput | TraceInput): 'hex' | 'decimal' {
  if (input.kind === 'lab') return radixOfLab(input.lab.text);
  return input.kind === 'malloc-trace' || input.reading.radix === 16 ? 'hex' : 'decimal';
}
