import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import type { PolicyName } from '../../base/policies';
import { Tlb } from '../../translation/tlb';
import { CallContext, Refusal } from '../core/context';
import { Frames } from './frames';

export interface TlbOptions {
  readonly entries: number;
  /** Without it the TLB is fully associative. */
  readonly ways?: number;
  readonly policy?: PolicyName;
}

/** A TLB whose sets are each a few frames under one of the policies. */
export function newTlb<Entry extends { readonly page: number }>(options: TlbOptions): Tlb<Entry> {
  const { entries, ways = entries, policy = 'lru' } = options;
  const problem = problemWith(entries, ways, policy);
  if (problem) throw new Refusal('invalid-argument', problem);
  // Nobody listens to this context: a policy's story is about frames, and would mislead here.
  const context = new CallContext();
  return new Tlb(
    Object.freeze({ entries, ways, policy }),
    () => new Frames(context, { frames: ways, policy, small: true }),
  );
}

function problemWith(entries: number, ways: number, policy: PolicyName): string | undefined {
  if (entries < 0) return t('the TLB cannot have {0} {0|entry|entries}', entries);
  if (policy === 'opt' || policy === 'working-set') return t('{0} cannot be the policy of a TLB', policy);
  if (entries === 0)
    return ways === 0
      ? undefined
      : t('the number of ways is given, but there is no TLB: give its number of entries too');
  if (ways < 1 || entries % ways !== 0)
    return t('a TLB of {0} {0|entry|entries} cannot be divided into sets of {1}', entries, ways);
  return entries / ways > LIMITS.tlbSets
    ? t('the number of sets in a TLB may be at most {0}', LIMITS.tlbSets)
    : undefined;
}
