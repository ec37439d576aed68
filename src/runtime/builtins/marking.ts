import { t } from '../../base/messages';
import { equal } from '../values/equality';
import type { Value } from '../values/value';

/** What an exercise has where an answer is still missing. */
export const BLANK = '?';

/** What is wrong with an answer, if anything is. The message says where to look, but does not show the right values. */
export function faultOfAnswer(answer: Value, right: Value): string | undefined {
  if (equal(answer, right)) return undefined;
  if (isBlank(answer)) return t('not answered yet');
  if (Array.isArray(right)) {
    return Array.isArray(answer) ? faultOfList(answer, right) : t('the answer must be a list, in [ ]');
  }
  return faultOfForm(answer, right) ?? t('the answer is wrong');
}

/** Only the first fault is told, since each step of a solution builds on those before it. */
function faultOfList(answer: readonly Value[], right: readonly Value[]): string {
  for (const [index, item] of answer.entries()) {
    const wanted = right[index];
    if (wanted === undefined) return t('the list is too long');
    if (equal(item, wanted)) continue;
    if (isBlank(item)) return t('item {0} is not answered yet', index + 1);
    const form = faultOfForm(item, wanted);
    if (form) return t('item {0}: {1}', index + 1, form);
    return index === 0
      ? t('the first item is wrong')
      : t('item {0} is wrong; the items before it are right', index + 1);
  }
  return t('the list is too short; its items so far are right');
}

function faultOfForm(answer: Value, right: Value): string | undefined {
  if (Array.isArray(right)) return Array.isArray(answer) ? undefined : t('the answer must be a list, in [ ]');
  if (typeof right !== 'number' || typeof answer === 'number') return undefined;
  return t('the answer must be one number, without quotes or brackets');
}

function isBlank(answer: Value): boolean {
  const items = Array.isArray(answer) ? answer.flat() : [answer];
  return items.length > 0 && items.every((item) => item === BLANK);
}
