/** Checks a call's arguments, as far as they can be known without running it. */
import { t } from '../../base/messages';
import { argumentProblem, bindArguments, nearestChoice, type BindingProblem, type ValueType } from '../bind-arguments';
import type { Builtin, Parameter } from '../catalogue/declaration';
import { changeTo, type Diagnostics } from '../diagnostic';
import type { Call, Expression } from '../syntax';
import type { Definition } from './definitions';
import type { Scopes } from './scopes';

const argumentNames = (call: Call) => call.args.map(({ name }) => name?.text);

export function checkBuiltinCall(call: Call, builtin: Builtin, report: Diagnostics): void {
  const binding = bindArguments(builtin.name, builtin.parameters, argumentNames(call));
  if (binding.problem) return reportBinding(call, binding.problem, report);
  builtin.parameters.forEach((parameter, position) => {
    const index = binding.indexes[position];
    const argument = typeof index === 'number' ? call.args[index] : undefined;
    if (argument) checkArgument(builtin, parameter, argument.value, report);
  });
}

function checkArgument(builtin: Builtin, parameter: Parameter, argument: Expression, report: Diagnostics): void {
  const type = evidentType(argument);
  const value = argument.kind === 'literal' ? argument.value : undefined;
  const problem = type && argumentProblem(builtin.name, parameter, type, value);
  if (!problem) return;
  const likeliest = typeof value === 'string' ? nearestChoice(parameter, value) : undefined;
  const choices = likeliest ? [likeliest] : (parameter.choices ?? []).map((choice) => JSON.stringify(choice));
  report.error(argument.span, problem, ...choices.map((choice) => changeTo(argument.span, choice)));
}

function evidentType(expression: Expression): ValueType | undefined {
  if (expression.kind === 'list') return 'list';
  if (expression.kind === 'function-literal') return 'function';
  if (expression.kind !== 'literal') return undefined;
  return typeof expression.value === 'number' ? 'integer' : typeof expression.value === 'string' ? 'string' : 'boolean';
}

/** `fit: best` and `fit = "best"`, which would otherwise be reported as unknown names. */
export function reportMisspeltArgument(
  { parameters }: Builtin,
  value: Expression,
  scopes: Scopes,
  report: Diagnostics,
): boolean {
  const name = value.kind === 'assignment' ? value.target : value;
  if (name.kind !== 'name' || scopes.knows(name)) return false;
  const { text, span } = name;
  if (value.kind === 'assignment') {
    if (!parameters.some((parameter) => parameter.name === text)) return false;
    const label = { start: span.start, end: value.value.span.start };
    // Otherwise the value is in parentheses, which the fix would cut through.
    const fixes = value.span.end === value.value.span.end ? [changeTo(label, `${text}: `)] : [];
    report.error(span, t("a named argument is written '{0}: value', with a colon", text), ...fixes);
    return true;
  }
  if (!parameters.some(({ choices }) => choices?.includes(text))) return false;
  report.error(span, t('this choice is a string, so it needs quotes: "{0}"', text), changeTo(span, `"${text}"`));
  return true;
}

export function checkLabCall(call: Call, callee: Definition, report: Diagnostics): void {
  if (!callee.parameters || callee.reassigned || report.full) return;
  const parameters = callee.parameters.map(({ text }) => ({ name: text }));
  const { problem } = bindArguments(callee.name.text, parameters, argumentNames(call));
  if (problem) reportBinding(call, problem, report);
}

function reportBinding(call: Call, { message, argument, suggestion }: BindingProblem, report: Diagnostics): void {
  const faulty = argument === undefined ? undefined : call.args[argument];
  const { span } = faulty?.name ?? faulty?.value ?? call;
  report.error(span, message, ...(suggestion ? [changeTo(span, suggestion)] : []));
}
