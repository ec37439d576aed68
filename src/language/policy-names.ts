/** What the replacement policies are called. */
import { distance } from 'fastest-levenshtein';
import { POLICIES, POLICY_NAMES, type PolicyName } from '../base/policies';
import { swapsNeighbours } from './suggest';

/** A TLB cannot know the future, and has no use for a working set. */
export const TLB_POLICIES = POLICIES.filter((policy) => policy !== 'opt');

const OTHER_NAMES: ReadonlyMap<string, PolicyName> = new Map([
  ['second-chance', 'clock'],
  ['enhanced-second-chance', 'enhanced-clock'],
  ['optimal', 'opt'],
  ['belady', 'opt'],
  ['min', 'opt'],
  ['rand', 'random'],
  ['ageing', 'aging'],
  ['ws', 'working-set'],
]);

/** A shorter name differs by only one letter from the names of other policies, such as `nfu` and `lifo`. */
const SHORTEST_FOR_SLIPS = 5;

const lettersOf = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, '');

/** The policy among `allowed` that `text` is a name of. Letter case, `-`, `_` and spaces do not count. */
export function policyNamed(text: string): PolicyName | undefined;
export function policyNamed<Name extends string>(text: string, allowed: readonly Name[]): Name | undefined;
export function policyNamed(text: string, allowed: readonly string[] = POLICY_NAMES): string | undefined {
  const typed = lettersOf(text);
  return namesOf(allowed).find(([name]) => lettersOf(name) === typed)?.[1];
}

/** The name of which `text` is probably a typing mistake. Text that may name another policy gets no suggestion. */
export function suggestPolicy(text: string, allowed: readonly string[] = POLICY_NAMES): string | undefined {
  const typed = lettersOf(text);
  const isSlipFor = (meant: string): boolean => {
    if (typed === meant || swapsNeighbours(typed, meant)) return true;
    // `gclock` and `wsclock` are other policies, and not `clock` with a letter too many.
    if (meant.length < SHORTEST_FOR_SLIPS || typed.includes(meant)) return false;
    return Math.abs(typed.length - meant.length) <= 2 && distance(typed, meant) <= (meant.length < 10 ? 1 : 2);
  };
  return namesOf(allowed).find(([name]) => isSlipFor(lettersOf(name)))?.[0];
}

function namesOf(allowed: readonly string[]): (readonly [name: string, policy: string])[] {
  const others = [...OTHER_NAMES].filter(([, policy]) => allowed.includes(policy));
  return [...allowed.map((policy) => [policy, policy] as const), ...others];
}
