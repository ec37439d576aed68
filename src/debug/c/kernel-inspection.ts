/** A stopped kernel's stack, variables and watches. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { hex } from '../../base/format';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { plainName } from '../../student-code/functions';
import type { CType, CVariable } from './kernel-variables';
import type { Frame, Position } from '../../backends/qemu/watch/position';
import { compileText } from '../../runtime/interpreter/entry';
import { formatInteger, formatValue, type Radix } from '../../runtime/values/format-value';
import { allocatorRows } from '../rows/machine-rows';
import { pointerDetails } from '../rows/pointer-rows';
import type { Row } from '../rows/variable-tree';
import { FrameValues, narrowed } from './frame-values';
import type { KernelRun } from './kernel-run';
import type { KernelStop } from './kernel-stop';

const MEMBER_PATH = /^\w+(?:(?:->|\.)\w+)*$/;

/** Answers for one stop. A frame's id is its place on the stack, from 1. */
export class KernelInspection {
  private readonly position: Position;

  constructor(
    private readonly run: KernelRun,
    readonly stop: KernelStop,
  ) {
    this.position = stop.position ?? run.runner.position;
  }

  async stackTrace({ startFrame = 0, levels }: Dap.StackTraceArguments): Promise<Dap.StackTraceResponse['body']> {
    const frames = (await this.position.frames()).map((frame, index) => this.stackFrame(frame, index + 1));
    return {
      stackFrames: frames.slice(startFrame, levels ? startFrame + levels : undefined),
      totalFrames: frames.length,
    };
  }

  async scopes(frameId: number): Promise<Dap.Scope[]> {
    const { run, position, stop } = this;
    const values = await this.valuesIn(frameId);
    const scope = (name: string, named: (radix: Radix) => Row[] | Promise<Row[]>, presentationHint?: string) => ({
      name,
      presentationHint,
      expensive: false,
      variablesReference: run.tree.refer({ named }),
    });
    const returned = frameId === 1 ? stop.returned : undefined;
    const locals = async (radix: Radix) => [
      ...(returned
        ? [await this.numberRow(values, t('(returned)'), narrowed(returned.value, returned.type), returned.type, radix)]
        : []),
      ...(await this.rows(values, values.locals, radix)),
    ];
    const registers = () => Object.entries(position.registers).map(([name, value]) => ({ name, value: hex(value) }));
    const all = [
      scope(t('Arguments'), (radix) => this.rows(values, values.parameters, radix), 'arguments'),
      scope(t('Locals'), locals, 'locals'),
    ];
    // The editor opens the first scope, so that is the one with the news.
    return [
      ...(returned || values.parameters.length === 0 ? all.reverse() : all),
      scope(t('Allocators'), async (radix) => allocatorRows(run.target, await run.snapshot(), radix)),
      ...(frameId === 1 ? [scope(t('Registers'), registers, 'registers')] : []),
    ];
  }

  /** A variable or its member, such as `partition->size`, or else an expression of the lab language. */
  async evaluate({ expression, frameId = 1, format }: Dap.EvaluateArguments): Promise<Dap.EvaluateResponse['body']> {
    const { run } = this;
    const [values, radix, text] = [await this.valuesIn(frameId), run.radix(format), expression.trim()];
    const variable = MEMBER_PATH.test(text) ? await member(values, text.split(/->|\./)) : undefined;
    const [row] = await this.rows(values, variable ? [variable] : [], radix);
    if (row) return { result: row.value, ...run.tree.details(row) };
    const snapshot = await run.snapshot();
    const value = await values.evaluate(compileText(text));
    const result = value === undefined ? '' : formatValue(value, radix, 4000);
    const details = typeof value === 'number' ? pointerDetails(run.target, snapshot, value) : {};
    return { result, ...run.tree.details({ name: text, value: result, ...details }) };
  }

  private stackFrame({ site }: Frame, id: number): Dap.StackFrame {
    const { client } = this.run;
    const { file, line, found, address } = site;
    const name = plainName(site.function ?? hex(address));
    if (file === undefined || line === undefined) return { id, name, line: 0, column: 0, presentationHint: 'subtle' };
    const source = client.source(file);
    const place = client.toClient({ line, column: 1 });
    return { id, name, ...place, source: found ? source : { name: source.name, presentationHint: 'deemphasize' } };
  }

  private async valuesIn(frameId: number): Promise<FrameValues> {
    const frame = (await this.position.frames())[frameId - 1];
    if (frame) return new FrameValues(this.run, this.position, frame);
    throw new InputError(t('there is no frame {0} at this stop', frameId));
  }

  private async rows(values: FrameValues, variables: readonly CVariable[], radix: Radix): Promise<Row[]> {
    const rows: Row[] = [];
    for (const variable of variables) {
      const { name, address, type } = variable;
      const { parts } = type;
      const value = await values.read(variable);
      if (parts) {
        const children = { named: (inner: Radix) => this.rows(values, parts(address), inner) };
        rows.push({
          name,
          value: type.name || '{…}',
          children,
          pointee: { address, length: type.size, space: 'virtual' },
        });
      } else if (value === undefined || type.size > 4) {
        rows.push({
          name,
          type: type.name,
          value: value === undefined ? t('(not mapped)') : t('({0} {0|byte|bytes})', type.size),
        });
      } else {
        rows.push(await this.numberRow(values, name, value, type, radix));
      }
    }
    return rows;
  }

  /** A pointer to a structure opens into its members, and any other address into what the allocators know of it. */
  private async numberRow(values: FrameValues, name: string, value: number, type: CType, radix: Radix): Promise<Row> {
    const { run } = this;
    const details = pointerDetails(run.target, await run.snapshot(), value);
    const parts = value === 0 ? undefined : type.target?.().parts;
    const children = parts ? { named: (inner: Radix) => this.rows(values, parts(value), inner) } : details.children;
    return { ...details, name, type: type.name, value: formatInteger(value, radix), children };
  }
}

async function member(values: FrameValues, [first = '', ...path]: readonly string[]): Promise<CVariable | undefined> {
  let variable = values.find(first);
  for (const name of path) {
    const address = variable && (await values.read(variable));
    const parts = variable?.type.parts ?? variable?.type.target?.().parts;
    variable = address === undefined ? undefined : parts?.(address).find((part) => part.name === name);
  }
  return variable;
}
