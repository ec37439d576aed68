/**
 * Variables and links that are read before they are set. Correct code does that too, so we must show that a read
 * matters.
 */
import { t } from '../../../base/messages';
import type { TraceableMachine } from '../../../student-code/tracing';
import type { Attempt, Failed } from '../attempt';
import { type Clue, omission } from './clues';
import type { Load, Pass } from './recording';
import type { RepairSearch } from './repairs';
import type { SourceLines } from './source-lines';

const MOST_TRIED = 8;

export interface UnsetRead {
  readonly pass: Pass;
  readonly load: Load;
}

/** The first such read that changes how the attempt ends. Variables are tried before the heap. */
export async function firstUnsetRead<A extends Attempt>(
  search: RepairSearch<A>,
  failed: Failed<A>,
  passes: readonly Pass[],
): Promise<UnsetRead | undefined> {
  const reads = passes.flatMap((pass) => pass.loads.flatMap((load) => (load.unset ? [{ pass, load }] : [])));
  const onStack = reads.filter(({ load }) => load.unset !== 'heap').slice(0, MOST_TRIED);
  // A payload is set by the caller, whose writes are not recorded.
  const readsPayload = failed.violation.kind === 'payload-lost';
  const inHeap = readsPayload ? [] : reads.filter(({ load }) => load.unset === 'heap').slice(0, MOST_TRIED);
  for (const read of [...onStack, ...inHeap]) {
    if (isNoWrapperResult(failed, passes, read)) return read;
    const changed = await search.attempt(failed.sequence, { kind: 'load', at: read.load.at, newValue: () => 0 });
    if (endingOf(changed) !== endingOf(failed)) return read;
  }
  return undefined;
}

/**
 * Without a `return`, the machine returns the result of the last call, as the i386 does. Only a wrapper can rely on
 * that.
 */
function isNoWrapperResult({ calls }: Attempt, passes: readonly Pass[], { pass, load }: UnsetRead): boolean {
  const isLastOfCall = passes[pass.order + 1]?.call !== pass.call;
  const before = passes
    .slice(0, pass.order)
    .findLast((each) => each.variables === pass.variables && each.line?.isStatement);
  return (
    load.unset === 'result' &&
    isLastOfCall &&
    !/free/i.test(calls[pass.call]?.role ?? '') &&
    before?.line?.isWrapper === false
  );
}

function endingOf(attempt: Attempt | undefined): string {
  if (!attempt || attempt.violation?.kind === 'hang') return 'hang';
  const { calls, violation } = attempt;
  const failure = violation?.failure;
  return JSON.stringify([
    calls.length,
    violation?.kind,
    violation?.address,
    failure?.site.address,
    failure && 'address' in failure && failure.address,
  ]);
}

export function cluesOfUnset(
  machine: TraceableMachine,
  lines: SourceLines,
  passes: readonly Pass[],
  { pass, load }: UnsetRead,
): Clue[] {
  const reader = pass.line?.line ?? 0;
  if (typeof load.unset === 'object') {
    const { name, line } = load.unset;
    const declaration = line === undefined ? undefined : lines.beside(load.at, line);
    const why = t('{0} is declared here without a value, and line {1} reads it before it is set.', name, reader);
    return [
      { pass, weight: 3, why: t('This line reads {0}, which has not been set.', name) },
      ...(declaration ? [{ pass, line: declaration, weight: 5, why }] : []),
    ];
  }
  const isNear = ({ stores }: Pass) => stores.some(({ address }) => Math.abs(address - load.address) <= 8);
  const maker = passes.slice(0, pass.order).findLast(isNear);
  const why = t(
    'Line {0} reads a field of this record that was never set, so a statement may be missing near this line.',
    reader,
  );
  const ofMaker = passes.filter(({ call, order }) => call === maker?.call && order < pass.order);
  return [
    { pass, weight: 0.7, why: t('This line reads a part of the heap that your code has never set.') },
    ...omission(machine, ofMaker, load.address, 1, why),
  ];
}
