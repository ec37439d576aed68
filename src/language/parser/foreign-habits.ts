import { t } from '../../base/messages';
import { changeTo, replace } from '../diagnostic';
import { parseNumber } from '../number';
import { between } from '../syntax';
import { misspeltKeyword, VALUE_STARTS, type Explanation, type Mistake } from './mistake';
import { KEYWORDS } from './token';

const OPERATOR_FOR = new Map([
  ['and', '&&'],
  ['or', '||'],
  ['not', '!'],
]);

/** What would be right in C or another language. */
export function foreignHabit({ read, first, before, found, rest, expected }: Mistake): Explanation | undefined {
  const { span } = found;
  const valueWanted = expected === 'value' || expected === 'statement' || before.kind === '(' || before.kind === ',';
  if (found.kind === '*' && valueWanted && (before.kind !== '*' || before.span.end < span.start || first === found)) {
    return {
      span,
      message: t('a lab cannot dereference a pointer; use read32(p) and write32(p, value), or read8 and write8'),
    };
  }
  if (found.kind === '&' && valueWanted) {
    return { span, message: t("a lab's variables have no addresses; get memory from malloc") };
  }
  if (found.kind === '->') {
    return {
      span,
      message: t("a lab has no '->'; read a word in memory with read32(p + offset), and a record's field with '.'"),
    };
  }
  if (first.kind === 'name' && ['do', 'switch', 'case', 'goto', 'struct', 'typedef', 'enum'].includes(first.image)) {
    return {
      span: first.span,
      message: t("a lab has no '{0}'; it has let, if, while, for and function", first.image),
    };
  }
  if (found.kind === '{' && found.partner && before.kind === '=') {
    const edits = [replace(span, '['), replace(found.partner.span, ']')];
    return {
      span,
      message: t('a list is written in square brackets: [1, 2, 3]'),
      fixes: [{ title: t('Change to {0}', '[ ]'), edits }],
    };
  }
  const word = before.image === 'not' ? before : found;
  const operator = OPERATOR_FOR.get(word.image);
  if (operator !== undefined) {
    const message = t("a lab writes '{0}' as '{1}'", word.image, operator);
    return { span: word.span, message, fixes: [changeTo(word.span, operator)] };
  }
  if (before.kind === 'number' && found.kind === 'name' && parseNumber(before.image + found.image) !== undefined) {
    const whole = between(before.span, span);
    return {
      span: whole,
      message: t('write a number and its unit without a space between them'),
      fixes: [changeTo(whole, before.image + found.image)],
    };
  }
  if (first.kind === 'let' && found.kind === ',' && expected === 'terminator' && rest[0]?.kind === 'name') {
    return { span, message: t("each variable needs its own 'let'"), fixes: [changeTo(span, '; let')] };
  }
  if (first.kind === 'name' && first.image !== 'test' && read.length === 1 && VALUE_STARTS.has(found.kind)) {
    const message = t('a call needs its arguments in parentheses: {0}(...)', first.image);
    return misspeltKeyword(first, [...KEYWORDS, 'test']) ?? { span, message };
  }
  return undefined;
}
