import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { InputError, type Place } from '../../base/input-error';
import { t } from '../../base/messages';
import type { Site } from '../../model/allocator-state';
import { argumentsByName, formatCall } from '../../runtime/interpreter/call';
import { LabPlan, ScriptPlan } from '../../runtime/interpreter/plan';
import type { Frame } from '../../runtime/interpreter/frame';
import { findVariable } from '../../runtime/values/variables';
import { Scope } from '../../runtime/values/value';
import { isCodeStep } from '../../student-code/code-step';
import { baseName } from '../protocol/paths';
import type { LabRun } from './lab-run';
import { entrySource, listingSource, siteSource } from './sources';

/** A row of the Call Stack. */
export interface StackRow {
  readonly name: string;
  readonly place: Place;
  readonly source: () => Dap.Source | undefined;
  /** The interpreter's frame that it stands for, or stands in. */
  readonly index: number;
  /** The lab's variables there. */
  readonly scope: Scope | undefined;
  /** Variables that exist only to be looked at: an allocator's, or a trace's. */
  readonly own?: Scope;
  readonly isTop: boolean;
  readonly inCall?: true;
}

/** Bottom first. A row's id is its position from 1, which keeps it the same from stop to stop. */
function stackRows(run: LabRun): StackRow[] {
  const { execution, history, program } = run;
  const frames = execution.thread.frames.filter(({ pc }) => pc > 0);
  const rows = frames.map((frame, index): StackRow => {
    const isTop = index === frames.length - 1;
    const site = isTop ? execution.site : frame.site;
    const source = () => (site.source === 'console' ? consoleSource(frame) : siteSource(site, program, run.client));
    return { name: frameName(run, frame), place: site, source, index, scope: frame.scope, isTop };
  });
  if (program.plan instanceof ScriptPlan) rows.unshift(scriptRow(run, program.plan, execution.site));
  const { decision } = history;
  const top = rows.at(-1);
  if (!decision || !top || isCodeStep(decision)) return rows;
  const { listing, kind, variables } = decision;
  const radix = run.radix() === 'decimal' ? 'decimal' : 'hex';
  const name = execution.pending ? formatCall(execution.pending, radix) : listing.name;
  const place = { line: listing.lines[kind] ?? 1, column: 1 };
  return [
    ...rows,
    { ...top, name, place, source: () => listingSource(listing), own: Scope.of(variables), inCall: true },
  ];
}

export function stackTrace(
  run: LabRun,
  { startFrame = 0, levels }: Dap.StackTraceArguments,
): Dap.StackTraceResponse['body'] {
  const rows = stackRows(run).map((row, position) => ({ row, id: position + 1 }));
  const shown = rows.reverse().slice(startFrame, levels ? startFrame + levels : undefined);
  const stackFrames = shown.map(({ row, id }): Dap.StackFrame => {
    const source = row.source();
    return { id, name: row.name, source, ...(source ? run.client.toClient(row.place) : { line: 0, column: 0 }) };
  });
  return { stackFrames, totalFrames: rows.length };
}

/** Without an id, the top row. */
export function rowWithId(run: LabRun, frameId: number | undefined): StackRow {
  const rows = stackRows(run);
  const row = frameId === undefined ? rows.at(-1) : rows[frameId - 1];
  if (row) return row;
  throw new InputError(t('there is no frame {0} at this stop', frameId ?? 0));
}

/** Finds a row's scope again, as an edit must do on each replay. */
export function scopeOf({ execution }: LabRun, { index }: StackRow): () => Scope | undefined {
  return () => execution.thread.frames[index]?.scope;
}

/** The arguments of the built-in that the run is stopped at, if this row makes that call. */
export function callArguments({ execution }: LabRun, row: StackRow): Scope | undefined {
  const { pending, kind } = execution;
  return pending && row.isTop && (kind === 'call' || kind === 'return')
    ? Scope.of(argumentsByName(pending))
    : undefined;
}

/** What a watch sees in a row. In the lab's own frame, a lab variable wins over an argument of the same name. */
export function watchScope(run: LabRun, row: StackRow): Scope | undefined {
  const args = callArguments(run, row);
  const shown = args?.values.map((value, slot) =>
    !row.inCall && findVariable(row.scope, args.names[slot] ?? '') ? undefined : value,
  );
  const withArguments = args && shown ? new Scope(args.names, shown, row.scope) : row.scope;
  return row.own ? new Scope(row.own.names, row.own.values, withArguments) : withArguments;
}

function scriptRow({ program, client }: LabRun, { script }: ScriptPlan, site: Site): StackRow {
  const source = () => siteSource(site, program, client);
  return {
    name: baseName(program.file ?? ''),
    place: site,
    source,
    index: 0,
    scope: undefined,
    own: Scope.of(script.variables()),
    isTop: true,
  };
}

/** Only an entry's own code keeps its text; a function that an earlier entry declared has none. */
function consoleSource({ code }: Frame): Dap.Source | undefined {
  return code.kind === 'entry' ? entrySource(code.name) : undefined;
}

function frameName({ program }: LabRun, { code }: Frame): string {
  const { plan, file } = program;
  if (!(plan instanceof LabPlan)) return code.name;
  if (code === plan.test) return `test ${JSON.stringify(code.name)}`;
  if (code !== plan.program.main) return code.name || t('(function)');
  if (file === undefined) return t('Type a command or a statement in the Debug Console');
  return plan.test ? t('set-up of {0}', JSON.stringify(plan.test.name)) : baseName(file);
}
