import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import type { Name, Span } from '../syntax';

/** Ends the analysis: past these limits a pass over the tree could overflow the stack. */
export class LimitPassed extends Error {
  constructor(
    message: string,
    readonly span: Span,
  ) {
    super(message);
  }
}

export function nestedTooDeeply(span: Span): LimitPassed {
  return new LimitPassed(
    t('blocks and brackets nest more than {0} deep here, which is the limit', LIMITS.nesting),
    span,
  );
}

export function chainedTooLong(span: Span): LimitPassed {
  return new LimitPassed(
    t('more than {0} operators, calls or else-ifs are chained here, which is the limit', LIMITS.expressionLength),
    span,
  );
}

/** Binding named arguments takes time in the square of this. */
const MOST_PARAMETERS = 255;

export function checkParameterCount(parameters: readonly Name[]): void {
  const excess = parameters[MOST_PARAMETERS];
  if (!excess) return;
  throw new LimitPassed(t('this function has more than {0} parameters, which is the limit', MOST_PARAMETERS), excess.span);
}
