/** The stack, the variables and the watches of a stop in C, on any machine. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { hex } from '../../../base/format';
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { formatValue, type Radix } from '../../../runtime/values/format-value';
import type { Value } from '../../../runtime/values/value';
import type { CodeFile } from '../../../student-code/code-file';
import type { CodePosition } from '../../../student-code/position';
import type { Client } from '../../protocol/client';
import { allocatorRows, type Machine } from '../../rows/machine-rows';
import { pointerDetails } from '../../rows/pointer-rows';
import type { Row, VariableTree } from '../../rows/variable-tree';
import { type CValue, isScalar } from '../expression/value';
import { completionsIn } from './completions';
import { FrameEvaluator, type LabAccess } from './frame-evaluator';
import { type FrameValues, type NamedValue, SourceFrame } from './source-frame';
import { type Shown, ValueRows } from './value-rows';

export interface InspectionHost {
  readonly file: CodeFile;
  readonly client: Client;
  readonly tree: VariableTree;
  /** For what the allocators know. */
  readonly machine: Machine;
  /** Without it, only C is evaluated. */
  readonly lab?: LabAccess;
  radix(format?: { hex?: boolean }): Radix;
}

export interface InspectionOptions {
  /** The id of the innermost frame. Its callers have the next ones. */
  readonly firstId?: number;
  /** What the function that a step has just left returned. */
  readonly returned?: CValue;
  /** The stop is on entering a function, so its arguments are shown first. */
  readonly isAtCall?: boolean;
}

const ROOM_FOR_RESULT = 1000;

/** Answers for one stop. Where a frame's id is left out, the innermost is meant. */
export class CInspection {
  private readonly firstId: number;

  constructor(
    private readonly host: InspectionHost,
    readonly position: CodePosition,
    private readonly options: InspectionOptions = {},
  ) {
    this.firstId = options.firstId ?? 1;
  }

  /** Innermost first. */
  async stackFrames(): Promise<Dap.StackFrame[]> {
    const { client } = this.host;
    return (await this.frames()).map(({ site: { file, line, found, address, function: own } }, depth) => {
      const [id, name] = [this.firstId + depth, own ?? hex(address)];
      if (file === undefined || line === undefined) return { id, name, line: 0, column: 0, presentationHint: 'subtle' };
      const source = client.source(file);
      const place = client.toClient({ line, column: 1 });
      return { id, name, ...place, source: found ? source : { name: source.name, presentationHint: 'deemphasize' } };
    });
  }

  async scopes(frameId: number): Promise<Dap.Scope[]> {
    const { tree, machine } = this.host;
    const [frame, isInnermost] = [await this.frame(frameId), frameId === this.firstId];
    const { returned, isAtCall } = isInnermost ? this.options : ({} as InspectionOptions);
    const scope = (name: string, named: (radix: Radix) => Row[] | Promise<Row[]>, presentationHint?: string) => ({
      name,
      presentationHint,
      expensive: false,
      variablesReference: tree.refer({ named }),
    });
    const rows = (list: (values: FrameValues) => Shown[]) => async (radix: Radix) =>
      (await this.rowsIn(frame)).rows(list, radix);
    const result = returned ? [{ name: t('(returned)'), value: returned, path: undefined }] : [];
    const own = [
      scope(
        t('Locals'),
        rows((values) => [...result, ...shown(values, values.locals)]),
        'locals',
      ),
      scope(
        t('Arguments'),
        rows((values) => shown(values, values.parameters)),
        'arguments',
      ),
    ];
    const hasParameters = await frame.read(({ parameters }) => parameters.length > 0);
    const registers = Object.entries((isInnermost ? this.position.registers : undefined) ?? {});
    const registerRows = () => registers.map(([name, value = 0]) => ({ name, value: hex(value) }));
    return [
      // The editor opens the first scope, so the scope with the newest information comes first.
      ...(hasParameters && !returned && (isAtCall || frame.names.locals.length === 0) ? own.reverse() : own),
      ...(frame.names.globals.length > 0
        ? [
            scope(
              t('Globals'),
              rows((values) => shown(values, values.globals)),
            ),
          ]
        : []),
      scope(t('Allocators'), async (radix) => allocatorRows(machine, await machine.snapshot(), radix)),
      ...(registers.length > 0 ? [scope(t('Registers'), registerRows, 'registers')] : []),
    ];
  }

  /** `returned 0x105afc`, after a step out of a function. */
  async describeResult(): Promise<string | undefined> {
    const { returned } = this.options;
    if (!returned) return undefined;
    return (await this.frame()).read((values) =>
      t('returned {0}', values.formatter(this.host.radix()).format(returned)),
    );
  }

  async evaluate({ expression, frameId, format }: Dap.EvaluateArguments): Promise<Dap.EvaluateResponse['body']> {
    const definition = (await this.frame(frameId)).names.definitionOf(expression.trim());
    if (definition !== undefined) return { result: definition, variablesReference: 0 };
    const row = await this.row(expression, frameId, this.host.radix(format));
    return { result: row.value, ...this.host.tree.details(row) };
  }

  /** For a watch, a data breakpoint or an assignment. A number that cannot be read is an error here. */
  async row(expression: string, frameId: number | undefined, radix: Radix): Promise<Row> {
    const { machine, lab } = this.host;
    const [frame, name] = [await this.frame(frameId), expression.trim()];
    const [rows, snapshot] = [await this.rowsIn(frame), await machine.snapshot()];
    const inC = (values: FrameValues) => {
      const value = values.evaluate(name);
      if (isScalar(value.type) && frame.names.expression(name).kind !== 'name') values.reader.scalar(value, () => name);
      if (value.storage.kind === 'null') values.reader.scalar(value, () => name);
      return rows.row(values, { name, value, path: name }, radix, ROOM_FOR_RESULT);
    };
    const inLab = (value: Value): Row => ({
      ...(typeof value === 'number' && pointerDetails(machine, snapshot, value)),
      name,
      value: formatValue(value, radix, 4 * ROOM_FOR_RESULT),
    });
    return new FrameEvaluator(frame, lab).either(name, inC, inLab);
  }

  async completions({ text, line, column, frameId }: Dap.CompletionsArguments): Promise<Dap.CompletionItem[]> {
    const { client } = this.host;
    const place = client.fromClient(line ?? client.toClient({ line: 1, column: 1 }).line, column);
    const typed = (text.split(/\r\n?|\n/)[place.line - 1] ?? '').slice(0, place.column - 1);
    return completionsIn(await this.frame(frameId), typed);
  }

  private async frames(): Promise<SourceFrame[]> {
    const { host, position } = this;
    return (await position.frames()).flatMap((frame) => SourceFrame.within(host.file, position, frame));
  }

  private async frame(frameId = this.firstId): Promise<SourceFrame> {
    const frame = (await this.frames())[frameId - this.firstId];
    if (frame) return frame;
    throw new InputError(t('there is no frame {0} at this stop', frameId));
  }

  private async rowsIn(frame: SourceFrame): Promise<ValueRows> {
    return new ValueRows(frame, this.host.machine, await this.host.machine.snapshot());
  }
}

/** A variable that an inner one hides has no expression. */
function shown(values: FrameValues, variables: readonly NamedValue[]): Shown[] {
  const key = (value: CValue | undefined) => JSON.stringify(value?.storage.kind === 'computed' || value?.storage);
  return variables.map(({ name, value }) => ({
    name,
    value,
    path: key(values.find(name)) === key(value) ? name : undefined,
  }));
}
