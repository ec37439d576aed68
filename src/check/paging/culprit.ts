/** Which function to blame. The page functions call each other, and the bug is rarely in the outermost one. */
import type { SourcePlace } from '../../model/kernel-report';
import type { CodeSite } from '../../student-code/code-file';
import { PAGE_SIZE } from '../../machine/memory';
import type { Range } from '../../student-code/machine';
import { placeOf } from '../core/places';
import type { PagingTester } from './paging-tester';
import { type Call, type FailedAttempt, lastCall, type Sequence } from './sequence';
import { keepsLock } from './wording';

/** These do only what they are told. */
const BIT_HELPER = /(^|::)(set|get|clear)(_?bit)?$/i;
/** These release what they are told to, so a wrong address is the fault of their caller. */
const RELEASER = /(^|::)(release|releasePages|releasePhysicalPages|releaseVirtualPages|poolGive)$/;

const nameOf = (site: CodeSite) => site.function ?? '';

export async function findCulprit(tester: PagingTester, attempt: FailedAttempt): Promise<SourcePlace> {
  const { violation, sequence, calls } = attempt;
  const { file } = tester.machine;
  const { functions, pools } = tester.subject;
  const last = lastCall(attempt);
  const startOf = (site: CodeSite) => placeOf(file.siteOf(file.functionAt(site.address)?.address ?? 0), false);
  const named = (role: Call['role']) =>
    startOf({ address: (functions[role] ?? functions[last.role])?.symbol.address ?? 0 });
  const writerOf = async (start: number, ...passing: RegExp[]) => {
    const stack = await stackOfWrite(tester, sequence, { start, size: 1 }, calls.length - 1);
    const skipping = (...patterns: RegExp[]) => stack.find((site) => !patterns.some((each) => each.test(nameOf(site))));
    const site = skipping(...passing) ?? skipping(BIT_HELPER);
    return site ? placeOf(site, true) : named(last.role);
  };

  switch (violation.kind) {
    case 'hang':
    case 'cpu-fault':
      return keepsLock(attempt) ? named(calls.at(-2)?.role ?? last.role) : placeOf(violation.failure.site, true);
    case 'null-write':
      return writerOf(violation.written);
    case 'stray-write':
      return writerOf(violation.written, BIT_HELPER, RELEASER);
    case 'marked-free':
      return writerOf(violation.byte, BIT_HELPER);
    case 'stale-tlb':
      return named('releasePages');
    case 'overlap':
    case 'request-refused':
    case 'out-of-bounds': {
      // The search for a free run is in the function that marks the run.
      const { bitmap, pages } = pools[sequence.pool];
      if (last.block.level === 'pages' || bitmap === undefined) return named(last.role);
      const one: Sequence = { ...sequence, steps: [{ op: 'frames', id: 0, count: 1 }] };
      const stack = await stackOfWrite(
        tester,
        one,
        { start: bitmap, size: Math.min(Math.ceil(pages / 8), PAGE_SIZE) },
        0,
      );
      const search = stack.find((site) => !BIT_HELPER.test(nameOf(site)));
      return search ? startOf(search) : named(last.role);
    }
    default:
      return named(last.role);
  }
}

async function stackOfWrite(
  tester: PagingTester,
  sequence: Sequence,
  range: Range,
  from: number,
): Promise<readonly CodeSite[]> {
  const { violation } = await tester.attemptOnce(sequence, { watch: { range, from }, roughly: true });
  return violation && 'failure' in violation && violation.failure.kind === 'watch' ? violation.failure.stack : [];
}
