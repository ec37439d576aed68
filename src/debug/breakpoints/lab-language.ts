/** Conditions and log messages in the lab language. */
import { memoised } from '../../base/memoised';
import type { FunctionCode } from '../../runtime/compiler/code';
import { compileText } from '../../runtime/interpreter/entry';
import { formatValue } from '../../runtime/values/format-value';
import { isTrue } from '../../runtime/values/operators';
import type { Value } from '../../runtime/values/value';
import type { Breakpoint } from './breakpoints';
import type { PromptEvaluator } from './trigger';

/** Cached, because a condition is evaluated many times. */
export const compiledLab = memoised((text: string) => compileText(text));

export function labEvaluator(evaluate: (code: FunctionCode) => Value): PromptEvaluator {
  return {
    holds: (text) => isTrue(evaluate(compiledLab(text))),
    show: (text) => logText(evaluate(compiledLab(text))),
  };
}

export function logText(value: Value): string {
  return typeof value === 'string' ? value : formatValue(value, 'auto');
}

/** Why a breakpoint's condition or message is not valid in the lab language, or undefined. */
export function labFlaw({ trigger }: Breakpoint): string | undefined {
  return trigger?.flaw(compiledLab);
}
