/** The requests that change a variable or memory, or that ask what could be watched. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { hex } from '../../base/format';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { ByteRange } from '../../model/snapshot';
import { compileText } from '../../runtime/interpreter/entry';
import { describeValue, formatInteger } from '../../runtime/values/format-value';
import { visibleNames } from '../../runtime/interpreter/lookup';
import { findVariable } from '../../runtime/values/variables';
import type { Scope } from '../../runtime/values/value';
import { isCodeStep } from '../../student-code/code-step';
import { locationOf, parseReference, type Location } from '../rows/memory';
import type { Row } from '../rows/variable-tree';
import { inspectionAt } from './code/code-handlers';
import { dataId, type Watched } from './data-id';
import { change, look } from './evaluation';
import type { LabRun } from './lab-run';
import { valueRow } from './scopes';
import { rowWithId, scopeOf } from './stack';

type Assigned = Dap.SetVariableResponse['body'];

export async function setVariable(run: LabRun, args: Dap.SetVariableArguments): Promise<Assigned> {
  const { variable, evaluateName, stored, name } = await run.tree.find(args.variablesReference, args.name, run.radix());
  if (variable && evaluateName) {
    const { thread } = run.execution;
    // The new value may use the top frame's variables, unless one of them hides the variable that is being set.
    const scope = (): Scope | undefined => {
      const top = thread.frames.at(-1)?.scope;
      return findVariable(top, variable.name)?.scope.serial === variable.scope
        ? top
        : thread.scopeNumbered(variable.scope);
    };
    return assign(run, evaluateName, args.value, scope, args.format);
  }
  run.requireBetweenCalls();
  if (!stored) throw new InputError(t('{0} cannot be changed', name));
  return store(run, stored, args.value, args.format);
}

export function setExpression(
  run: LabRun,
  { expression, value, frameId, format }: Dap.SetExpressionArguments,
): Promise<Assigned> {
  if (inspectionAt(run, frameId)) run.requireBetweenCalls();
  const [, bits, address = ''] = /^\s*read(8|16|32)\((.*)\)\s*$/s.exec(expression) ?? [];
  const row = rowWithId(run, frameId);
  if (!bits) return assign(run, expression, value, scopeOf(run, row), format);
  return integerOf(run, address, frameId).then((at) =>
    store(run, { address: at, length: Number(bits) / 8, space: 'virtual' }, value, format),
  );
}

export async function writeMemory(
  run: LabRun,
  args: Dap.WriteMemoryArguments,
): Promise<Dap.WriteMemoryResponse['body']> {
  const bytesWritten = await write(run, locationOf(args), Buffer.from(args.data, 'base64'), args.allowPartial);
  return { bytesWritten, ...(args.allowPartial && { offset: args.offset ?? 0 }) };
}

export async function dataBreakpointInfo(
  run: LabRun,
  args: Dap.DataBreakpointInfoArguments,
): Promise<Dap.DataBreakpointInfoResponse['body']> {
  try {
    run.replayable();
    const watched = await watchedBy(run, args);
    const { label, range, variable } = watched;
    const bytes = range && `${hex(range.address)}-${hex(range.address + range.length - 1)}`;
    const description = bytes && label !== hex(range.address) ? `${label} (${bytes})` : (bytes ?? label);
    return { dataId: dataId(watched), description, accessTypes: ['write'], canPersist: !variable && !watched.during };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { dataId: null, description: error.message };
  }
}

async function watchedBy(
  run: LabRun,
  { variablesReference, name, frameId, asAddress, bytes }: Dap.DataBreakpointInfoArguments,
): Promise<Watched> {
  if (bytes !== undefined && (!Number.isInteger(bytes) || bytes < 1))
    throw new InputError(t('a count of bytes cannot be {0}', bytes));
  if (asAddress) {
    const location = parseReference(name) ?? { address: await integerOf(run, name, frameId), space: 'virtual' };
    return { label: hex(location.address), range: { ...location, length: bytes ?? 4 } };
  }
  const row = variablesReference
    ? await run.tree.find(variablesReference, name, run.radix())
    : await (inspectionAt(run, frameId)?.row(name, frameId, run.radix()) ?? expressionRow(run, name, frameId));
  const whole = row.stored ?? row.pointee;
  const variable = row.variable?.scope === 0 ? undefined : row.variable;
  if (!whole && !variable) throw new InputError(t('{0} is neither a variable nor in memory', name));
  const { decision } = run.history;
  const activation = whole && isCodeStep(decision) ? decision.ownerOf(whole.address) : undefined;
  return {
    label: row.stored ? name : (row.evaluateName ?? name),
    variable,
    range: whole && { ...whole, length: bytes ?? whole.length },
    during: activation === undefined ? undefined : { tick: run.execution.tick, activation },
  };
}

async function expressionRow(run: LabRun, text: string, frameId: number | undefined): Promise<Row> {
  const found = findVariable(rowWithId(run, frameId).scope, text.trim());
  const variable = found && { scope: found.scope.serial, name: found.name, indexes: [] };
  const value = (await look(run, text, rowWithId(run, frameId))) ?? 0;
  return valueRow(run, { name: text, variable }, value, await run.snapshot(), run.radix());
}

async function assign(
  run: LabRun,
  target: string,
  text: string,
  scope: () => Scope | undefined,
  format?: Dap.ValueFormat,
): Promise<Assigned> {
  const known = visibleNames(scope(), run.execution.consoleScope);
  const value = (await change(run, compileText(`${target} = (${text}\n)`, known), scope)) ?? 0;
  const row = valueRow(run, { name: target, evaluateName: target }, value, await run.snapshot(), run.radix(format));
  return { value: row.value, ...run.tree.details(row) };
}

async function store(run: LabRun, range: ByteRange, text: string, format?: Dap.ValueFormat): Promise<Assigned> {
  const bytes = Buffer.alloc(range.length);
  const value = Number(BigInt.asUintN(range.length * 8, BigInt(await integerOf(run, text))));
  bytes.writeUIntLE(value, 0, range.length);
  await write(run, range, bytes);
  return { value: formatInteger(value, run.radix(format)) };
}

/** Returns how many bytes were written. */
async function write(run: LabRun, { address, space }: Location, bytes: Uint8Array, partly = false): Promise<number> {
  const replayable = run.replayable();
  const { length } = replayable.readBytes(address, bytes.length, space);
  if (length < bytes.length && !partly) throw new InputError(t('there is no memory at {0}', hex(address + length)));
  if (length === 0) return 0;
  run.edit(() => {
    replayable.writeBytes(address, bytes.subarray(0, length), space);
    run.execution.edited();
  });
  await run.edited();
  return length;
}

async function integerOf(run: LabRun, text: string, frameId?: number): Promise<number> {
  const value = (await look(run, text, rowWithId(run, frameId))) ?? '';
  if (typeof value === 'number') return value;
  throw new InputError(t('{0} needs an integer, not {1}', text, describeValue(value)));
}
