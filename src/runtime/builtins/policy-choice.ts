import { t } from '../../base/messages';
import type { PolicyName } from '../../base/policies';
import { Refusal } from '../../kernel/core/context';
import { policyNamed } from '../../language/policy-names';
import type { EmulatorState } from './emulator-state';

/** The policy that a checked argument names. */
export const policyOf = (name: string | undefined): PolicyName | undefined =>
  name === undefined ? undefined : policyNamed(name);

/** A policy from `compare` or the command line overrides the lab's own choice. */
export const chosenPolicy = ({ overrides }: EmulatorState, name: string | undefined): PolicyName | undefined =>
  policyOf(overrides.policy ?? name);

/** Refuses a window that the policy would ignore, because the result would surprise the lab's author. */
export function checkWindow(window: number | undefined, policy: PolicyName | undefined): void {
  if (window === undefined || policy === 'working-set') return;
  throw new Refusal('invalid-argument', t('only the policy "working-set" has a window'));
}
