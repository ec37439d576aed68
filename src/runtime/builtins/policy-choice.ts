import { t } from '../../base/messages';
import { Refusal } from '../../kernel/core/context';
import { policyNamed } from '../../language/policy-names';
import type { PolicyName } from '../../model/paging-state';
import type { EmulatorState } from './emulator-state';

/** The policy that a checked argument names. */
export const policyOf = (name: string | undefined): PolicyName | undefined =>
  name === undefined ? undefined : policyNamed(name);

/** What `compare` or the command line asks for goes before the lab's own choice. */
export const chosenPolicy = ({ overrides }: EmulatorState, name: string | undefined): PolicyName | undefined =>
  policyOf(overrides.policy ?? name);

/** A window that no policy reads would give another result than the lab's author expects. */
export function checkWindow(window: number | undefined, policy: PolicyName | undefined): void {
  if (window === undefined || policy === 'working-set') return;
  throw new Refusal('invalid-argument', t('only the policy "working-set" has a window'));
}
