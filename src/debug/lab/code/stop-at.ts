/** The launch attribute `stopAt`, with which "Debug this bug" goes straight to a line in one call of the lab. */
import { t } from '../../../base/messages';
import type { History } from '../../../history/history';
import type { Lookout } from '../../../history/moment';
import type { CodeFile } from '../../../student-code/code-file';
import { isCodeStep } from '../../../student-code/code-step';
import { fileKey } from '../../protocol/paths';
import type { StopAt } from '../../protocol/requests';
import type { Stop } from '../stop';

/** If the call ends without passing the line, it stops where the call ends. */
export function stopAtLookout(
  { execution }: History,
  code: CodeFile,
  { call, file, line, hit = 1, message }: StopAt,
): Lookout<Stop> {
  const stop: Stop =
    message === undefined
      ? { reason: 'entry' }
      : { reason: 'exception', description: t('the bug'), exception: { kind: 'bug', message }, cause: message };
  const inCall = (): boolean => execution.calls + 1 === call;
  let passes = 0;
  return {
    hears: inCall,
    atPoint: () => (execution.calls >= call ? stop : undefined),
    atDecision(step) {
      if (!inCall() || !isCodeStep(step) || step.kind === 'wrote') return undefined;
      if (step.kind === 'fault' || line === undefined) return stop;
      const site = code.siteOf(step.address);
      const isThere = site.line === line && (file === undefined || fileKey(site.file ?? '') === fileKey(file));
      return isThere && ++passes >= hit ? stop : undefined;
    },
  };
}
