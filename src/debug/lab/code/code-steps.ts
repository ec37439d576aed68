/** Where a step ends, if it begins on a line of C. */
import type { History } from '../../../history/history';
import type { Lookout } from '../../../history/moment';
import { type CodeStep, isCodeStep } from '../../../student-code/code-step';
import { STEP, type Stop } from '../stop';

/** When the lab's call returns, every step ends there. */
export function codeStepLookout({ activation }: CodeStep, kind: 'over' | 'in' | 'out'): Lookout<Stop> {
  const deepest = { in: Infinity, over: activation, out: activation - 1 }[kind];
  return {
    hears: () => true,
    atPoint: () => STEP,
    atDecision: (step) => (isCodeStep(step) && step.kind === 'line' && step.activation <= deepest ? STEP : undefined),
  };
}

/** Step Over, backwards: the line before in this function, or else in a caller, or else the lab's call. */
export function earlierLineLookout({ execution }: History, from: CodeStep): Lookout<Stop> {
  const { tick } = execution;
  const { activation, lines, kind } = from;
  const callers = from.activations();
  const inCall = (): boolean => execution.tick === tick;
  // A fault changes nothing, so the start of its own line would look like no step at all.
  const looksSame = (step: CodeStep): boolean =>
    kind === 'fault' && step.activation === activation && step.lines === lines;
  return {
    hears: inCall,
    atPoint: () => (inCall() ? STEP : undefined),
    atDecision: (step) =>
      inCall() && isCodeStep(step) && step.kind === 'line' && callers.includes(step.activation) && !looksSame(step)
        ? STEP
        : undefined,
  };
}
