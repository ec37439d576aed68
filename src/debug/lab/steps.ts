/** Where each kind of step ends. */
import type { History } from '../../history/history';
import type { Lookout } from '../../history/moment';
import type { Decision } from '../../kernel/core/decision';
import { isCodeStep } from '../../student-code/code-step';
import { codeStepLookout } from './code/code-steps';
import { STEP, type Stop } from './stop';

export type StepKind = 'over' | 'in' | 'out';

export function stepLookout(history: History, kind: StepKind): Lookout<Stop> {
  const { execution, decision } = history;
  const { depth } = execution;
  const atDecision = (made: Decision): Stop | undefined => (execution.unseen || !isStep(made) ? undefined : STEP);
  if (isCodeStep(decision)) return codeStepLookout(decision, kind);
  if (decision) return { atPoint: () => STEP, ...(kind !== 'out' && { hears: () => true, atDecision: () => STEP }) };
  switch (kind) {
    case 'over':
      return until(history, () => execution.kind === 'statement' && execution.depth <= depth);
    case 'out':
      return until(history, () => execution.depth < depth);
    case 'in':
      return { ...until(history, () => execution.kind === 'statement'), hears: () => true, atDecision };
  }
}

/** The decisions of the call that has just returned. */
export function lastCallLookout({ execution }: History): Lookout<Stop> {
  const call = execution.origin - 1;
  const inCall = (): boolean => execution.tick === call;
  return {
    hears: inCall,
    atPoint: () => (inCall() ? STEP : undefined),
    atDecision: (made) => (inCall() && isStep(made) ? STEP : undefined),
  };
}

/** Stops where either lookout stops. If both do, `first` gives the reason. */
export function either(first: Lookout<Stop>, second: Lookout<Stop>): Lookout<Stop> {
  return {
    ...first,
    hears: () => (first.hears?.() ?? false) || (second.hears?.() ?? false),
    atPoint: () => first.atPoint() ?? second.atPoint(),
    atDecision: (decision) => first.atDecision?.(decision) ?? second.atDecision?.(decision),
  };
}

function until({ execution }: History, arrived: () => boolean): Lookout<Stop> {
  return { atPoint: () => ((execution.kind === 'end' || arrived()) && !execution.unseen ? STEP : undefined) };
}

/** In C, steps go from the start of one line to the start of another. */
function isStep(decision: Decision): boolean {
  return !isCodeStep(decision) || decision.kind === 'line';
}
