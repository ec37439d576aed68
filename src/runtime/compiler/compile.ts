import type { Site } from '../../model/allocator-state';
import type { Lab, Test } from '../../language/syntax';
import { Op, type FunctionCode, type Program } from './code';
import type { Unit } from './emitter';
import { compileExpression } from './expressions';
import { declaredNames, Names } from './names';
import { BodyCompiler } from './statements';

/** Compiles a lab that has passed the checker. */
export function compileLab(lab: Lab, source?: string): Program {
  const { text, sourceFunctions } = lab;
  const unit: Unit = { text, source, outer: undefined, sourceFunctions, statements: [], functions: [] };
  const globals = new Names(declaredNames(lab.statements), undefined);
  const top = new BodyCompiler(unit, globals);
  top.sequence(lab.statements);
  const lastLine = lab.statements.findLast(({ kind }) => kind !== 'test')?.span.endLine ?? 1;
  top.out.plain(Op.End, lineSite(lastLine, source));
  const tests = lab.statements.filter((node) => node.kind === 'test').map((node) => compileTest(unit, globals, node));
  const statements = unit.statements.sort((a, b) => a.line - b.line || a.column - b.column);
  return Object.freeze({
    main: top.finish('main', '', lineSite(1, source)),
    tests,
    statements,
    functions: unit.functions,
  });
}

function compileTest(unit: Unit, globals: Names, { name, body, span }: Test): FunctionCode {
  const compiler = new BodyCompiler(unit, new Names(declaredNames(body.statements), globals, true));
  const site = compiler.out.site(span);
  compiler.sequence(body.statements);
  compiler.out.plain(Op.End, lineSite(span.endLine, unit.source));
  return compiler.finish('test', name, site);
}

/** Compiles what was typed at the console. If it ends in an expression, its `End` takes that value. */
export function compileEntry({ text, statements, sourceFunctions }: Lab, outer: ReadonlySet<string>): FunctionCode {
  const names = new Names([], undefined);
  const compiler = new BodyCompiler(
    { text, source: 'console', outer, sourceFunctions, statements: [], functions: [] },
    names,
    names,
  );
  const last = statements.at(-1);
  const site = lineSite(1, 'console');
  compiler.sequence(last?.kind === 'expression' ? statements.slice(0, -1) : statements);
  if (last?.kind === 'expression') {
    compiler.out.statement(compiler.out.site(last.span));
    compileExpression(compiler, last.expression);
  }
  compiler.out.plain(Op.End, site, last?.kind === 'expression' ? 1 : 0);
  return compiler.finish('entry', text, site);
}

function lineSite(line: number, source: string | undefined): Site {
  return Object.freeze({ line, column: 1, name: undefined, source });
}
