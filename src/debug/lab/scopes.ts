/** A lab's variables as rows of the Variables pane. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Snapshot } from '../../model/snapshot';
import type { Decision } from '../../kernel/core/decision';
import { formatValue, type Radix } from '../../runtime/values/format-value';
import { scopeChain, visibleVariables } from '../../runtime/values/variables';
import { Closure, LabRecord, typeOf, type Scope, type Value } from '../../runtime/values/value';
import { allocatorRows } from '../rows/machine-rows';
import { pointerDetails } from '../rows/pointer-rows';
import type { Children, Row } from '../rows/variable-tree';
import type { LabRun } from './lab-run';
import { callArguments, rowWithId, type StackRow } from './stack';
import { returnedValue } from './whereabouts';

type Identity = Pick<Row, 'name' | 'evaluateName' | 'variable'>;

export function scopes(run: LabRun, frameId: number): Dap.Scope[] {
  const row = rowWithId(run, frameId);
  const { consoleScope } = run.execution;
  const args = callArguments(run, row);
  const inFunction = row.index > 0 && !row.inCall;
  const scope = (
    name: string,
    rows: (snapshot: Snapshot, radix: Radix) => Row[],
    presentationHint?: string,
  ): Dap.Scope => {
    const named = async (radix: Radix): Promise<Row[]> => rows(await run.snapshot(), radix);
    return { name, presentationHint, variablesReference: run.tree.refer({ named }), expensive: false };
  };
  const locals = (snapshot: Snapshot, radix: Radix): Row[] => {
    const { decision } = run.history;
    if (row.inCall && decision) return decisionRows(run, decision, snapshot, radix);
    const own = row.own
      ? traceRows(run, row.own, snapshot, radix)
      : labRows(run, row, snapshot, radix, (level) => level > 0 || !inFunction);
    return [...returnedRows(run, row, snapshot, radix), ...own];
  };
  const typed = (snapshot: Snapshot, radix: Radix): Row[] =>
    visibleVariables(consoleScope).map(({ name, value }) => {
      return valueRow(
        run,
        { name, evaluateName: name, variable: { scope: 0, name, indexes: [] } },
        value,
        snapshot,
        radix,
      );
    });
  return [
    scope(t('Locals'), locals, 'locals'),
    ...(args
      ? [scope(t('Arguments'), (snapshot, radix) => argumentRows(run, args, snapshot, radix), 'arguments')]
      : []),
    ...(inFunction
      ? [scope(t('Globals'), (snapshot, radix) => labRows(run, row, snapshot, radix, (level) => level === 0))]
      : []),
    ...(consoleScope.names.length > 0 ? [scope(t('Console'), typed)] : []),
    scope(t('Allocators'), (snapshot, radix) => allocatorRows(run.machine, snapshot, radix)),
  ];
}

export function valueRow(run: LabRun, identity: Identity, value: Value, snapshot: Snapshot, radix: Radix): Row {
  const row = { ...identity, value: formatValue(value, radix), type: typeOf(value) };
  if (typeof value === 'number') return { ...row, ...pointerDetails(run.machine, snapshot, value) };
  return { ...row, children: contents(run, identity, value, snapshot) };
}

function contents(
  run: LabRun,
  { evaluateName, variable }: Identity,
  value: Value,
  snapshot: Snapshot,
): Children | undefined {
  if (value instanceof LabRecord) {
    const fields = Object.entries(value.fields);
    const named = (radix: Radix): Row[] =>
      fields.map(([name, field]) =>
        valueRow(run, { name, evaluateName: evaluateName && `${evaluateName}.${name}` }, field, snapshot, radix),
      );
    return { named };
  }
  if (!Array.isArray(value) || value.length === 0) return undefined;
  const at = (index: number, radix: Radix): Row => {
    const item = {
      name: `[${index}]`,
      evaluateName: evaluateName && `${evaluateName}[${index}]`,
      variable: variable && { ...variable, indexes: [...variable.indexes, index] },
    };
    return valueRow(run, item, value[index] ?? 0, snapshot, radix);
  };
  return { indexed: { count: value.length, at } };
}

/**
 * A decision gives a count as a string, which is shown as it is. A number is written as in the decision's sentence,
 * since the editor shows the two side by side.
 */
function decisionRows(run: LabRun, { say, variables }: Decision, snapshot: Snapshot, radix: Radix): Row[] {
  const sentence = say();
  const rows = Object.entries(variables).map(([name, value]) =>
    typeof value === 'string'
      ? { name, value }
      : valueRow(run, { name, evaluateName: name }, value, snapshot, radixBeside(sentence, value, radix)),
  );
  return [{ name: t('(decision)'), value: sentence }, ...rows];
}

/** The user's choice if there is one; else the radix in which `text` has this number, or its other numbers. */
function radixBeside(text: string, value: Value, radix: Radix): Radix {
  if (radix !== 'auto' || typeof value !== 'number') return radix;
  const numbers: readonly string[] = text.match(/\b(0x[\da-f]+|\d+)\b/g) ?? [];
  if (numbers.includes(hex(value))) return 'hex';
  if (numbers.includes(String(value))) return 'decimal';
  return numbers.some((number) => number.startsWith('0x')) ? 'hex' : radix;
}

function returnedRows(run: LabRun, row: StackRow, snapshot: Snapshot, radix: Radix): Row[] {
  const value = row.isTop ? returnedValue(run.execution) : undefined;
  return value === undefined ? [] : [valueRow(run, { name: t('(returned)') }, value, snapshot, radix)];
}

function labRows(
  run: LabRun,
  row: StackRow,
  snapshot: Snapshot,
  radix: Radix,
  wanted: (level: number) => boolean,
): Row[] {
  const chain = scopeChain(row.scope);
  return visibleVariables(row.scope).flatMap(({ name, value, scope }) => {
    const level = chain.indexOf(scope);
    // A declared function is not shown as a variable.
    if (!wanted(level) || (value instanceof Closure && value.code.kind === 'function' && value.code.name === name))
      return [];
    const variable = { scope: scope.serial, name, indexes: [] };
    return [valueRow(run, { name, evaluateName: name, variable }, value, snapshot, radix)];
  });
}

/** Inside a call they stand beside the decision's sentence too. */
function argumentRows(run: LabRun, scope: Scope, snapshot: Snapshot, radix: Radix): Row[] {
  const sentence = run.history.decision?.say() ?? '';
  return visibleVariables(scope).map(({ name, value }) =>
    valueRow(run, { name, evaluateName: name }, value, snapshot, radixBeside(sentence, value, radix)),
  );
}

/** All but its address are sizes and counts, however large. */
function traceRows(run: LabRun, scope: Scope, snapshot: Snapshot, radix: Radix): Row[] {
  return visibleVariables(scope).map(({ name, value }) => {
    if (name === 'address' || typeof value !== 'number')
      return valueRow(run, { name, evaluateName: name }, value, snapshot, radix);
    return { name, evaluateName: name, value: formatValue(value, radix === 'auto' ? 'decimal' : radix) };
  });
}
