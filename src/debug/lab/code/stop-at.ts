/** The launch attribute `stopAt`, with which "Debug this bug" goes straight to a line in one call of the lab. */
import { t } from '../../../base/messages';
import type { History } from '../../../history/history';
import type { Lookout } from '../../../history/moment';
import type { CodeFile } from '../../../student-code/code-file';
import { isCodeStep } from '../../../student-code/code-step';
import type { Sentry } from '../../../student-code/position';
import { fileKey } from '../../protocol/paths';
import type { StopAt } from '../../protocol/requests';
import type { Stop } from '../stop';
import type { HeldCalls } from './held-calls';

/** If the call ends without passing the line, it stops where the call ends. */
export function stopAtLookout(
  { execution }: History,
  code: CodeFile,
  { call, file, line, hit = 1, message }: StopAt,
): Lookout<Stop> {
  const stop = stopFor(message);
  const inCall = (): boolean => execution.calls + 1 === call;
  const hasFailed = (): boolean =>
    execution.kind === 'unmet' && execution.incidents.some(({ filter }) => filter === 'kernel-bug');
  let passes = 0;
  return {
    hears: inCall,
    atPoint: () => (execution.calls >= call || (inCall() && hasFailed()) ? stop : undefined),
    atDecision(step) {
      if (!inCall() || !isCodeStep(step) || step.kind === 'wrote') return undefined;
      if (step.kind === 'fault' || line === undefined) return stop;
      const site = code.siteOf(step.address);
      const isThere = site.line === line && (file === undefined || fileKey(site.file ?? '') === fileKey(file));
      return isThere && ++passes >= hit ? stop : undefined;
    },
  };
}

/** The same, where calls are steered by addresses. */
export function stopAtSentry(
  { execution }: History,
  held: HeldCalls,
  { call, file, line, hit = 1, message }: StopAt,
): Sentry<Stop> {
  const stop = stopFor(message);
  const bound = file === undefined || line === undefined ? undefined : held.breakpoints.places.line(file, line);
  const addresses = typeof bound === 'object' ? bound.addresses : held.entering(stop).addresses;
  const wanted = () => (execution.calls + 1 === call ? addresses : []);
  let passesLeft = typeof bound === 'object' ? hit : 1;
  return {
    get addresses() {
      return wanted();
    },
    see: ({ address }) => Promise.resolve(wanted().includes(address) && --passesLeft <= 0 ? stop : undefined),
  };
}

function stopFor(message: string | undefined): Stop {
  if (message === undefined) return { reason: 'entry' };
  return { reason: 'exception', description: t('the bug'), exception: { kind: 'bug', message }, cause: message };
}
