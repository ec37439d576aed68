import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { PAGE_SIZE } from '../../machine/memory';
import { describeFailure } from '../../student-code/outcome';
import { callText, partText } from './notation';
import { type FailedAttempt, lastCall, type Violation } from './sequence';
import { poolOf, type Subject } from './subject';

/** What went wrong, in plain words. */
export function whatHappened(subject: Subject, attempt: FailedAttempt): string {
  const { violation } = attempt;
  const last = lastCall(attempt);
  const [call, result] = [callText(attempt, last), hex(last.result ?? 0)];
  const pool = poolOf(subject, attempt.sequence, { op: last.block.level });
  switch (violation.kind) {
    case 'hang':
    case 'cpu-fault':
      return describeFailure(call, violation.failure);
    case 'null-write':
      return t('{0} writes through a NULL pointer, to address {1}.', call, violation.written);
    case 'stray-write':
      return t('{0} writes to {1}, below the first bitmap.', call, hex(violation.written));
    case 'failure-value':
      return t('{0} returns -1 when it fails. Its callers test for 0, so they would use -1 as an address.', call);
    case 'out-of-bounds':
      return t(
        '{0} returns {1}, but the pages must start at a multiple of 4096 and lie between {2} and {3}.',
        call,
        result,
        hex(pool.start),
        hex(pool.start + pool.pages * PAGE_SIZE),
      );
    case 'request-refused':
      return violation.run
        ? t(
            '{0} fails, though there {1|is|are} {1} consecutive free {1|page|pages} at {2}.',
            call,
            violation.run.count,
            hex(violation.run.start),
          )
        : t('{0} fails, though nearly all of the pool is free.', call);
    case 'overlap':
      return violation.other
        ? t('{0} returns {1}, which overlaps {2}, still in use.', call, result, partText(violation.other))
        : t('{0} returns {1}, which overlaps a page table or a frame that the boot code has taken.', call, result);
    case 'not-mapped':
      return t('{0} returns {1}, but the page at {2} cannot be written.', call, result, partText(violation.page));
    case 'page-lost':
      return t('{0} takes the frame away from the page at {1}, which is still in use.', call, partText(violation.page));
    case 'still-mapped':
      return t('After {0}, the page at {1} is mapped, though it is not allocated.', call, hex(violation.mapped));
    case 'table-not-cleared':
      return t(
        '{0} makes a page table without clearing it, so old data in its frame now maps the page at {1}.',
        call,
        hex(violation.mapped),
      );
    case 'frame-outside':
      return t(
        '{0} maps the page at {1} to {2}, which is in no physical pool.',
        call,
        partText(violation.page),
        hex(violation.frame),
      );
    case 'frame-shared':
      return t(
        'After {0}, the frame {1} is used both by the page at {2} and by {3}.',
        call,
        hex(violation.frame),
        partText(violation.page),
        violation.other ? partText(violation.other) : t('a page table or the boot code'),
      );
    case 'leak':
    case 'marked-free':
      return wrongBits(call, violation);
    case 'table-frame-leak':
      return t(
        '{0} fails because no frame is left for a page table, and never releases the frame {1} that it took just before.',
        call,
        hex(violation.first),
      );
    case 'stale-tlb':
      return t(
        'After {0}, a write to {1} does not reach its frame {2}. The TLB still holds the frame that this address had before. Run invlpg on a page after clearing its PTE.',
        call,
        partText(violation.page),
        hex(violation.frame),
      );
  }
}

function wrongBits(call: string, { kind, pool, first, count }: Extract<Violation, { byte: number }>): string {
  return kind === 'leak'
    ? t(
        'After {0}, {1} {1|page|pages} of the pool "{2}" {1|is|are} marked as used, but nothing uses {1|it|them}. The first is {3}.',
        call,
        count,
        pool,
        hex(first),
      )
    : t(
        'After {0}, {1} {1|page|pages} of the pool "{2}" {1|is|are} marked as free, but still in use. The first is {3}.',
        call,
        count,
        pool,
        hex(first),
      );
}

/** What to look for, where the calls suggest it. */
export function hint(attempt: FailedAttempt): string[] {
  const { violation, calls } = attempt;
  const last = lastCall(attempt);
  if (keepsLock(attempt)) return [t('The previous call failed. Check that it releases the lock before every return.')];
  if (last.step.op === 'release') return [];
  const hasReleased = calls.some(({ step }) => step.op === 'release');
  if (violation.kind === 'stray-write' && hasReleased)
    return [
      t(
        'That happens when a page that is not mapped is released. Does eviction pick an allocation that was released already?',
      ),
    ];
  if (violation.kind === 'leak' && last.result === 0)
    return [t('A request that fails must give back all that it has taken.')];
  const isTooLarge = last.step.fromPool && last.step.count > 0;
  return isTooLarge && 'failure' in violation ? [t('This request can never fit, so it must return 0.')] : [];
}

/** Whether it waits in a lock, just after a call that failed. */
export function keepsLock({ violation, calls }: FailedAttempt): boolean {
  const inLock = violation.kind === 'hang' && violation.failure.stack.some((site) => LOCK.test(site.function ?? ''));
  const previous = calls.at(-2);
  return inLock && previous?.step.op !== 'release' && previous?.block.address === 0;
}

const LOCK = /(?<!b)lock|semaphore|mutex/i;
