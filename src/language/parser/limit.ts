import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import type { Name, Span } from '../syntax';

/** Ends the analysis: past these limits it could overflow the stack, or take too much time or memory. */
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

/** Binding named arguments takes time that grows with the square of this. */
const MOST_PARAMETERS = 255;

export function checkParameterCount(parameters: readonly Name[]): void {
  const excess = parameters[MOST_PARAMETERS];
  if (!excess) return;
  throw new LimitPassed(
    t('this function has more than {0} {0|parameter|parameters}, which is the limit', MOST_PARAMETERS),
    excess.span,
  );
}

/** The densest file of the allowed size would need more than a gigabyte. */
const MOST_PIECES = 1_500_000;

export function checkPieceCount(count: number, place: () => Span): void {
  if (count <= MOST_PIECES) return;
  throw new LimitPassed(
    t('this lab has more than {0} words, symbols and lines, which is the limit', MOST_PIECES),
    place(),
  );
}
