import { t } from '../../base/messages';
import { describeSite } from '../../student-code/code-file';
import { describeFailure } from '../../student-code/outcome';
import type { PartitionEvidence } from './partition-tester';
import type { Blame } from '../core/blame';
import { blockName } from '../core/lab-text';
import { addressText, callText } from './notation';
import { lastCall } from './sequence';

/** What went wrong, in plain words, and what is known of why. */
export function explain(
  evidence: PartitionEvidence,
  { cause = [], unsetLocal }: Partial<Pick<Blame<never>, 'cause' | 'unsetLocal'>> = {},
): string {
  const { attempt, site, wildWrite, needsDirtyStack } = evidence;
  const sentences = [whatHappened(evidence)];
  if (site && 'address' in attempt.violation) sentences.push(t('The write is at {0}.', describeSite(site)));
  if (wildWrite)
    sentences.push(
      t('During these calls, {0} writes to an address where there is no memory.', describeSite(wildWrite)),
    );
  sentences.push(...cause);
  if (unsetLocal !== undefined) sentences.push(t('The local variable {0} is read before it is set.', unsetLocal));
  else if (needsDirtyStack) {
    sentences.push(
      t('The calls pass when the stack holds only zeros, so look for a local variable that is used before it is set.'),
    );
  } else if (attempt.sequence.isStale && cause.length === 0) {
    sentences.push(
      t('The bug appears only when the region holds old pointers, so look for a link that is used before it is set.'),
    );
  }
  if (attempt.sequence.guard !== undefined)
    sentences.push(
      t('The bug depends on what is in the memory around the partition, so look for a read outside the partition.'),
    );
  return sentences.join(' ');
}

function whatHappened({ attempt, largestLeft = 0 }: PartitionEvidence): string {
  const { violation, sequence, size } = attempt;
  const last = lastCall(attempt);
  const call = callText(attempt, last);
  const returned = addressText(attempt, last.result ?? 0);
  const asked = last.block?.size ?? 0;
  const [perSize, n] = sequence.allocator === 'eFPartition' ? [sequence.perSize, sequence.n] : [0, 0];
  if ('failure' in violation) return describeFailure(call, violation.failure);
  switch (violation.kind) {
    case 'missing-return':
      return t(
        'In {0}, a function ends at {1} without a return statement, and its result is needed. A build with gcc may work, but only by luck.',
        call,
        describeSite(violation.site),
      );
    case 'null-write':
      return t('{0} writes through a NULL pointer, to address {1}.', call, violation.address);
    case 'stray-write':
      return t(
        '{0} writes to {1}, outside its partition of {2} {2|byte|bytes}.',
        call,
        addressText(attempt, violation.address),
        size,
      );
    case 'payload-damaged': {
      const { address, other } = violation;
      return t(
        '{0} overwrites byte {1} of block {2}, which is still in use.',
        call,
        address - other.address,
        blockName(other),
      );
    }
    case 'out-of-bounds':
      return t(
        '{0} returns {1}, but a block of {2} {2|byte|bytes} at that address does not fit inside the partition of {3} {3|byte|bytes}.',
        call,
        returned,
        asked,
        size,
      );
    case 'same-address':
      return t(
        '{0} returns {1} again, though block {2} at that address is still in use.',
        call,
        returned,
        blockName(violation.other),
      );
    case 'overlap': {
      const { other } = violation;
      return t(
        '{0} returns {1}, which overlaps block {2} ({3} {3|byte|bytes} at {4}), still in use.',
        call,
        returned,
        blockName(other),
        other.size,
        addressText(attempt, other.address),
      );
    }
    case 'capacity-lost':
      return t(
        'With every block freed, {0} fails, though it works on a new partition. The largest request that works now is {1} {1|byte|bytes}.',
        call,
        largestLeft,
      );
    case 'hole-not-reused':
      return t(
        '{0} fails, though block {1} of {2} {2|byte|bytes} has just been freed.',
        call,
        blockName(violation.other),
        violation.other.size,
      );
    case 'request-refused':
      return t('{0} fails, though most of the partition of {1} {1|byte|bytes} has never been used.', call, size);
    case 'init-refused':
      return t('{0} returns 0, though it has enough room.', call);
    case 'too-many-blocks':
      return t(
        '{0} returns {1}, though the partition has no block left (n = {2}). It should return 0.',
        call,
        returned,
        n,
      );
    case 'too-few-blocks':
      return t('{0} fails, though a block should be left (n = {2}, in use: {1}).', call, violation.live, n);
    case 'total-size':
      return size < perSize * n
        ? t('{0} returns {1}, but the blocks alone need {2} {2|byte|bytes}.', call, size, perSize * n)
        : t(
            '{0} returns {1}, which is far more than the {2} {2|byte|bytes} that its blocks need.',
            call,
            size,
            perSize * n,
          );
  }
}
