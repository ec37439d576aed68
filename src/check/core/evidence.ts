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
  /** A line that wrote to an address with no memory behind it, before the failure. */
  readonly wildWrite?: CodeSite;
  /** It passes when the stack holds zeros. */
  readonly needsDirtyStack: boolean;
}

/**
 * From the end of a kernel's RAM up to the devices. A machine that sees every write stops at a write here by itself.
 */
const NO_MEMORY: Range = { start: 0x800_0000, size: 0xf400_0000 };

/** Undefined if it does not fail again: a busy host can make a slow call look like a hang. */
export async function gatherEvidence<A extends Attempt>(
  tester: Tester<A>,
  { sequence }: A,
): Promise<Evidence<A> | undefined> {
  const attempt = await tester.attemptOnce(sequence);
  if (!hasFailed(attempt)) return undefined;
  const { machine } = tester;
  const { failure, address, site = failure?.site } = attempt.violation;
  const lastCall = attempt.calls.length - 1;
  return {
    attempt,
    site:
      site ??
      (address === undefined ? undefined : await writerOf(tester, attempt, { start: address, size: 1 }, lastCall)),
    wildWrite: machine.isPaging || isTraceable(machine) ? undefined : await writerOf(tester, attempt, NO_MEMORY),
    needsDirtyStack: !hasFailed(await tester.attempt(sequence, { stackByte: 0 })),
  };
}

/** The first line that writes to `range`, in one call of the attempt or in any. */
export async function writerOf<A extends Attempt>(
  tester: Tester<A>,
  { sequence }: A,
  range: Range,
  call?: number,
): Promise<CodeSite | undefined> {
  const { violation, calls } = await tester.attempt(sequence, { watch: { range, from: call ?? 0 } });
  const isInCall = call === undefined || call === calls.length - 1;
  return isInCall && violation?.failure?.kind === 'watch' ? violation.failure.site : undefined;
}
