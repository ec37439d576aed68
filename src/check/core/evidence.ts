import type { CodeSite } from '../../student-code/code-file';
import type { Range } from '../../student-code/machine';
import { isTraceable } from '../../student-code/tracing';
import { type Attempt, type Failed, hasFailed } from './attempt';
import type { Tester } from './tester';

/** A failed attempt, and what replaying it has shown. */
export interface Evidence<A extends Attempt> {
  readonly attempt: Failed<A>;
  /** The line that wrote where it must not, looped or faulted. */
  readonly site?: CodeSite;
  /** A line that wrote to an address with no memory behind it, on the way there. */
  readonly wildWrite?: CodeSite;
  /** It passes when the stack holds zeros. */
  readonly needsDirtyStack: boolean;
}

/** From the end of a kernel's RAM up to the devices. A machine that sees every write stops at such a one by itself. */
const NO_MEMORY: Range = { start: 0x800_0000, size: 0xf400_0000 };

/** Undefined if it does not fail again: a busy host can make a slow call look like a hang. */
export async function gatherEvidence<A extends Attempt>(
  tester: Tester<A>,
  { sequence }: A,
): Promise<Evidence<A> | undefined> {
  const attempt = await tester.attemptOnce(sequence);
  if (!hasFailed(attempt)) return undefined;
  const { machine } = tester;
  const { failure, address } = attempt.violation;
  const writerOf = async (range: Range, from: number) => {
    const stopped = (await tester.attempt(sequence, { watch: { range, from } })).violation?.failure;
    return stopped?.kind === 'watch' ? stopped.site : undefined;
  };
  const lastCall = attempt.calls.length - 1;
  return {
    attempt,
    site: failure?.site ?? (address === undefined ? undefined : await writerOf({ start: address, size: 1 }, lastCall)),
    wildWrite: machine.isPaging || isTraceable(machine) ? undefined : await writerOf(NO_MEMORY, 0),
    needsDirtyStack: !hasFailed(await tester.attempt(sequence, { stackByte: 0 })),
  };
}
