import { t } from '../../base/messages';
import { ERROR_KINDS } from '../catalogue';
import { changeTo, type Diagnostics } from '../diagnostic';
import { nearest } from '../suggest';
import type { Span } from '../syntax';

/** The string after `expect error`. */
export function checkErrorKind(kind: string, span: Span, report: Diagnostics): void {
  if (ERROR_KINDS.some((known) => known === kind)) return;
  const meant = nearest(kind, ERROR_KINDS);
  if (meant === undefined) {
    report.error(span, t('there is no such kind of error; the kinds are {0}', ERROR_KINDS.join(', ')));
  } else {
    report.error(span, t('there is no such kind of error; did you mean "{0}"?', meant), changeTo(span, `"${meant}"`));
  }
}
