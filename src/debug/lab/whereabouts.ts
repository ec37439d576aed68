/** Words for where a run stands, which the views and the editor show at each stop. */
import { t } from '../../base/messages';
import type { Whereabouts } from '../../model/session-state';
import { formatCall, formatResult, type PendingCall } from '../../runtime/interpreter/call';
import type { Execution } from '../../runtime/interpreter/execution';
import { Emulator } from '../../runtime/targets/emulator';
import { formatValue, type Radix } from '../../runtime/values/format-value';
import type { Value } from '../../runtime/values/value';

/** `7 expectations passed, no memory errors` */
export function verdict({ verdicts, target }: Execution): string {
  const { passed, failed, foreseen, bugs, errors } = verdicts;
  const memoryErrors = errors - failed - bugs;
  const noneOnEmulator = foreseen > 0 ? t('no unexpected memory errors') : t('no memory errors');
  // Only the emulator sees every access.
  const noErrors = target instanceof Emulator ? noneOnEmulator : t('no errors found');
  const parts = [
    failed > 0 && t('{0} of {1} {1|expectation|expectations} failed', failed, passed + failed),
    failed === 0 && passed > 0 && t('{0} {0|expectation|expectations} passed', passed),
    bugs > 0 && t('{0} {0|bug|bugs} in your code', bugs),
    memoryErrors > 0 && t('{0} memory {0|error|errors}', memoryErrors),
    memoryErrors + bugs === 0 && noErrors,
  ];
  return parts.filter((part) => part !== false).reduce((all, part) => t('{0}, {1}', all, part));
}

/** What the call just left has returned. */
export function returnedValue({ kind, thread }: Execution): Value | undefined {
  const hasReturned = (kind === 'return' || kind === 'leave') && thread.frames.at(-1)?.pc !== 0;
  return hasReturned ? thread.stack.at(-1) : undefined;
}

/** Empty before a statement, where the editor's arrow is enough. */
export function whereabouts(execution: Execution, isInside: boolean, radix: Radix): Whereabouts | undefined {
  const { kind, pending, finished, site } = execution;
  if (kind === 'end') {
    return { kind: 'end', sentence: t('Finished: {0}.', verdict(execution)), brief: t('finished'), site };
  }
  const callRadix = radix === 'decimal' ? radix : 'hex';
  const call = pending && formatCall(pending, callRadix, pending.handleName);
  const handle = pending && handleOf(pending);
  if (kind === 'call' && call) {
    if (!isInside)
      return { kind: 'before', sentence: t('Next call: {0}.', call), brief: t('before the call'), site, handle };
    return { kind: 'inside', call: pending.builtin.effect === 'kernel' ? call : undefined, site, handle };
  }
  const value = returnedValue(execution);
  if (value === undefined) return undefined;
  const isKernelCall = kind === 'return' && finished !== undefined && finished.args === pending?.args;
  const result = isKernelCall ? formatResult(finished, callRadix) : formatValue(value, radix, 60);
  const failure = isKernelCall ? finished.failure?.kind : undefined;
  const outcome = failure ? `${result} (${failure})` : result;
  const sentence =
    kind === 'return' && call ? t('{0} returned {1}.', call, outcome) : t('The function returned {0}.', result);
  return {
    kind: 'after',
    sentence,
    brief: failure ?? t('returned {0}', result),
    site,
    ...(kind === 'return' && { handle }),
  };
}

function handleOf({ builtin, args }: PendingCall): number | undefined {
  const handle = args[builtin.parameters.findIndex(({ type }) => type === 'handle')];
  return typeof handle === 'number' ? handle : undefined;
}
