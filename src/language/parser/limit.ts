import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import type { Span } from '../syntax';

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
