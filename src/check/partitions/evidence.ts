import type { CodeSite } from '../../student-code/code-file';
import type { Range } from '../../student-code/machine';
import type { Bench } from './bench';
import { type FailedRun, hasFailed } from './sequence';

/** A failed run, and what replaying it has shown. */
export interface Evidence {
  readonly run: FailedRun;
  /** The line that wrote where it must not, looped or faulted. */
  readonly site?: CodeSite;
  /** A line that wrote to an address with no memory behind it, on the way there. */
  readonly wildWrite?: CodeSite;
  /** It passes when the stack holds zeros. */
  readonly needsDirtyStack: boolean;
  /** After lost capacity, the largest request that is still served. */
  readonly largestLeft?: number;
}

/** From the end of RAM up to the devices. */
const NO_MEMORY: Range = { start: 0x800_0000, size: 0xf400_0000 };

/** Undefined if it does not fail again: a busy host can make a slow call look like a hang. */
export async function gatherEvidence(bench: Bench, { sequence }: FailedRun): Promise<Evidence | undefined> {
  const run = await bench.runWithCare(sequence);
  if (!hasFailed(run)) return undefined;
  const { violation, calls } = run;
  const writerOf = async (range: Range, from: number) => {
    const stopped = (await bench.run(sequence, { watch: { range, from } })).violation;
    return stopped && 'failure' in stopped && stopped.failure.kind === 'watch' ? stopped.failure.site : undefined;
  };

  let site = 'failure' in violation ? violation.failure.site : undefined;
  if ('address' in violation) site = await writerOf({ start: violation.address, size: 1 }, calls.length - 1);
  const beforeLast = { ...sequence, steps: sequence.steps.slice(0, -1) };
  return {
    run,
    site,
    wildWrite: bench.guest.isPaging ? undefined : await writerOf(NO_MEMORY, 0),
    needsDirtyStack: !hasFailed(await bench.run(sequence, { stackByte: 0 })),
    largestLeft: violation.kind === 'capacity-lost' ? await bench.largestAfter(beforeLast, run.size) : undefined,
  };
}
