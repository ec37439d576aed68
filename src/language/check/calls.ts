/** Checks a call's arguments, as far as they can be known without running it. */
import { argumentProblem, bindArguments, nearestChoice, type BindingProblem, type ValueType } from '../bind-arguments';
import type { Builtin, Parameter } from '../catalogue/declaration';
import { changeTo, type Diagnostics } from '../diagnostic';
import type { Call, Expression } from '../syntax';
import type { Definition } from './definitions';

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

/** Call it once the whole lab is read: only then is it known whether the name keeps its function. */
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
