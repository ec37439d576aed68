import { InputError } from '../../base/input-error';
import { bindArguments } from '../../language/bind-arguments';
import { BUILTINS, CONSTANTS } from '../../language/catalogue';
import type { Builtin, Parameter } from '../../language/catalogue/declaration';
import type * as Syntax from '../../language/syntax';
import { Op, type BoundParameter, type FunctionCode, type Naming } from './code';
import type { Emitter } from './emitter';
import type { Names } from './names';

/** Where an expression's value goes, so that a block can be named after it. */
export type Destination = string | Naming | undefined;

/** What an expression needs of the function that contains it. */
export interface Surroundings {
  readonly out: Emitter;
  readonly names: Names;
  nested(name: string, node: Syntax.FunctionLiteral): FunctionCode;
}

/** Emits code that leaves the expression's value on the stack. */
export function compileExpression(around: Surroundings, node: Syntax.Expression, destination?: Destination): void {
  const { out } = around;
  const site = out.site(node.span);
  switch (node.kind) {
    case 'literal':
      out.emit(Op.Constant, site, node.value);
      return;
    case 'name':
      return load(around, node);
    case 'list':
      node.items.forEach((item, index) => {
        compileExpression(around, item, typeof destination === 'string' ? `${destination}[${index}]` : undefined);
      });
      out.plain(Op.MakeList, site, node.items.length);
      return;
    case 'unary':
      compileExpression(around, node.operand);
      out.emit(Op.Unary, site, node.operator);
      return;
    case 'binary':
      return compileBinary(around, node);
    case 'conditional':
      return choose(around, node.condition, [
        () => compileExpression(around, node.whenTrue, destination),
        () => compileExpression(around, node.whenFalse, destination),
      ]);
    case 'index':
      compileExpression(around, node.list);
      compileExpression(around, node.index);
      out.plain(Op.GetIndex, site);
      return;
    case 'member':
      compileExpression(around, node.record);
      out.emit(Op.GetField, out.site(node.field.span), node.field.text);
      return;
    case 'call':
      return compileCall(around, node, destination);
    case 'assignment': {
      const mask = node.operator === '&' ? complemented(node.value) : undefined;
      const operator = mask ? '&~' : node.operator;
      return assign(around, node.target, operator, (into) => compileExpression(around, mask ?? node.value, into));
    }
    case 'update':
      assign(around, node.target, node.operator === '++' ? '+' : '-', () => out.emit(Op.Constant, site, 1));
      if (node.prefix) return;
      out.emit(Op.Constant, site, 1);
      out.emit(Op.Binary, site, node.operator === '++' ? '-' : '+');
      return;
    case 'function-literal':
      out.emit(Op.MakeClosure, site, around.nested(typeof destination === 'string' ? destination : '', node));
      return;
  }
}

/** Emits `condition ? branches[0] : branches[1]`. */
function choose(around: Surroundings, condition: Syntax.Expression, branches: [() => void, () => void]): void {
  const { out } = around;
  const [whenTrue, whenFalse] = branches;
  const site = out.site(condition.span);
  compileExpression(around, condition);
  const toFalse = out.plain(Op.JumpIfFalse, site);
  whenTrue();
  const toEnd = out.plain(Op.Jump, site);
  out.land(toFalse);
  whenFalse();
  out.land(toEnd);
}

function compileBinary(around: Surroundings, { operator, left, right, span }: Syntax.Binary): void {
  const { out } = around;
  const site = out.site(span);
  if (operator !== '&&' && operator !== '||') {
    const rightMask = operator === '&' ? complemented(right) : undefined;
    const leftMask = operator === '&' && !rightMask ? complemented(left) : undefined;
    compileExpression(around, leftMask ?? left);
    compileExpression(around, rightMask ?? right);
    out.emit(Op.Binary, site, rightMask ? '&~' : leftMask ? '~&' : operator);
    return;
  }
  const constant = (value: boolean) => (): void => void out.emit(Op.Constant, site, value);
  const rest = (): void => choose(around, right, [constant(true), constant(false)]);
  choose(around, left, operator === '&&' ? [rest, constant(false)] : [constant(true), rest]);
}

/** The `x` of `~x`. */
function complemented(node: Syntax.Expression): Syntax.Expression | undefined {
  return node.kind === 'unary' && node.operator === '~' ? node.operand : undefined;
}

function load({ out, names }: Surroundings, { text, span }: Syntax.Name): void {
  const location = names.resolve(text);
  const constant = out.unit.outer?.has(text) ? undefined : CONSTANTS.get(text);
  if (location) out.emit(Op.Load, out.site(span), text, location.slot, location.depth);
  else if (constant) out.emit(Op.Constant, out.site(span), constant.value);
  else out.emit(Op.LoadByName, out.site(span), text);
}

function assign(
  around: Surroundings,
  target: Syntax.Name | Syntax.Index,
  operator: Syntax.ArithmeticOperator | '&~' | undefined,
  value: (destination?: Destination) => void,
): void {
  const { out } = around;
  const site = out.site(target.span);
  if (target.kind === 'index') {
    compileExpression(around, target.list);
    compileExpression(around, target.index);
  }
  if (!operator) {
    value(target.kind === 'name' ? target.text : itemOf(out, target.list));
  } else {
    if (target.kind === 'name') {
      load(around, target);
    } else {
      out.plain(Op.RepeatTwo, site);
      out.plain(Op.GetIndex, site);
    }
    value();
    out.emit(Op.Binary, site, operator);
  }
  if (target.kind === 'index') {
    out.plain(Op.SetIndex, site);
    return;
  }
  const location = around.names.resolve(target.text);
  if (location) out.emit(Op.Store, site, target.text, location.slot, location.depth);
  else out.emit(Op.StoreByName, site, target.text);
}

function compileCall(around: Surroundings, call: Syntax.Call, destination: Destination): void {
  const { out } = around;
  const site = out.site(call.span, typeof destination === 'string' ? destination : undefined);
  const naming = typeof destination === 'string' ? undefined : destination;
  const names = call.args.map(({ name }) => name?.text);
  const builtin = builtinCalled(around, call.callee);
  if (!builtin) {
    compileExpression(around, call.callee);
    for (const { value } of call.args) compileExpression(around, value);
    const callee = out.textOf(call.callee.span);
    out.emit(Op.Call, site, { callee, names: names.some(Boolean) ? names : undefined, naming }, names.length);
    return;
  }
  const bound = bindArguments(builtin.name, builtin.parameters, names);
  if (bound.problem) throw new InputError(bound.problem.message, site);
  call.args.forEach(({ value }, index) => {
    compileExpression(around, value, argumentDestination(out, builtin, call, index, site.name));
  });
  const binding = builtin.parameters.map((parameter, position) => bind(parameter, bound.indexes[position]));
  const handleName = nameOfHandle(call, binding);
  out.emit(Op.Prepare, site, Object.freeze({ builtin, binding, handleName, naming }), names.length);
  out.plain(Op.Perform, site);
}

function bind(parameter: Parameter, index: BoundParameter['index']): BoundParameter {
  const takesAnyInteger = ['integer', 'handle', 'any'].includes(parameter.type) && !parameter.choices;
  return { parameter, index, takesAnyInteger };
}

function nameOfHandle({ args }: Syntax.Call, binding: readonly BoundParameter[]): string | undefined {
  const index = binding.find(({ parameter }) => parameter.type === 'handle')?.index;
  const given = typeof index === 'number' ? args[index]?.value : undefined;
  return given?.kind === 'name' ? given.text : undefined;
}

function itemOf(out: Emitter, list: Syntax.Expression): Naming {
  return Object.freeze({ kind: 'item', list: out.textOf(list.span), sites: [] });
}

function builtinCalled({ out, names }: Surroundings, callee: Syntax.Expression): Builtin | undefined {
  if (callee.kind !== 'name' || names.resolve(callee.text) || out.unit.outer?.has(callee.text)) return undefined;
  return out.unit.sourceFunctions?.get(callee.text) ?? BUILTINS.get(callee.text);
}

/** In `push(got, malloc(8))` the block is `got[n]`; in `let dp = dPartitionInit(malloc(n), n)` it is `dp`. */
function argumentDestination(
  out: Emitter,
  builtin: Builtin,
  { args: [first] }: Syntax.Call,
  index: number,
  result: string | undefined,
): Destination {
  if (!first || first.name) return undefined;
  if (builtin.name === 'push' && index === 1) return itemOf(out, first.value);
  return index === 0 && builtin.parameters[0]?.name === 'start' ? result : undefined;
}
