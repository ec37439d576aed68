/** Compiles one of the user's files. The compiler gets that file and the headers that it includes, and no other. */
import { basename, relative, sep } from 'node:path';
import { InputError } from '../../../base/input-error';
import { LIMITS } from '../../../base/limits';
import { t } from '../../../base/messages';
import { CompileError, type SourceProblem } from '../../../model/source-problem';
import { readSource, withIncludes, withoutAssembly } from '../../../student-code/c-text';
import { readDiagnostics, type UserFile } from './diagnostics';
import { type Bits, compilerArguments, PRELUDE_PATH } from './flags';
import { type ObjectFile, readObject } from './object-file';
import { OUTSIDE, type Project } from './project';
import { headerOfType, PRELUDE, PROTOTYPES, STANDARD_HEADER, SUPPLIED_HEADERS } from './supplied-headers';
import { runTool } from './toolchain';

export interface CompiledUnit extends ObjectFile {
  readonly path: string;
  /** The file and its headers, by the names that the compiler knows them by. */
  readonly files: ReadonlyMap<string, UserFile>;
  readonly problems: readonly SourceProblem[];
}

export interface UnitOptions {
  readonly bits: Bits;
  /** Texts to use in place of what these paths hold on disk. */
  readonly texts?: ReadonlyMap<string, string>;
  readonly signal?: AbortSignal;
}

/** Throws a CompileError. */
export async function compileUnit(path: string, project: Project, options: UnitOptions): Promise<CompiledUnit> {
  const { given, files } = gather(path, project, options);
  const attempt = async (declarations: readonly string[]) => {
    const run = {
      args: compilerArguments(compilerName(path, project), options.bits),
      files: { ...given, [PRELUDE_PATH]: PRELUDE + declarations.join('\n') },
    };
    const { output, messages } = await runTool(run, path, options.signal);
    return { output, messages, problems: readDiagnostics(messages, (name) => files.get(name), path) };
  };
  const first = await attempt([]);
  const declarations = [...missingHeaders(first.problems), ...missingDeclarations(first.problems)];
  const second = declarations.length > 0 ? await attempt(declarations) : first;
  const isBetter = second.output !== undefined || errorsAmong(second.problems) < errorsAmong(first.problems);
  const { output, messages, problems } = isBetter ? second : first;
  if (output) return { ...readObject(output), path, files, problems };
  if (errorsAmong(problems) > 0) throw new CompileError(problems);
  throw new InputError(t('{0} cannot be compiled: {1}', path, messages.trim().split('\n')[0] ?? ''));
}

/** The compiler's files have no `..`, so each `#include` of the project's is given its full path. */
function gather(main: string, project: Project, { texts }: UnitOptions) {
  const given: Record<string, string> = {};
  const files = new Map<string, UserFile>();
  const paths = new Set([main]);
  const directive = (name: string, isQuoted: boolean, from: string): string | undefined => {
    const found = isQuoted || !STANDARD_HEADER.test(name) ? project.include(name, from) : undefined;
    if (found !== undefined && found !== OUTSIDE) {
      paths.add(found);
      return `#include "${compilerName(found, project)}"`;
    }
    const plain = SUPPLIED_HEADERS.has(name) ? name : basename(name.replaceAll('\\', '/')).toLowerCase();
    const supplied = SUPPLIED_HEADERS.get(plain);
    if (supplied === undefined) return found && `#error ${JSON.stringify(outside(name, project))}`;
    given[`/supplied/${plain}`] = supplied;
    return `#include "/supplied/${plain}"`;
  };
  for (const path of paths) {
    if (paths.size > LIMITS.sourceFiles) {
      throw new InputError(
        t('{0} includes more than {1} {1|file|files}, which is the limit', main, LIMITS.sourceFiles),
      );
    }
    const text = texts?.get(path) ?? readSource(path);
    files.set(compilerName(path, project), { path, text });
    given[compilerName(path, project)] = withoutAssembly(
      withIncludes(text, (name, isQuoted) => directive(name, isQuoted, path)),
    );
  }
  return { given, files };
}

function outside(name: string, { root }: Project): string {
  return t(
    "{0} is outside this project's folder, {1}, so it is not read. If the project includes folders above that one, put a Makefile in its top folder.",
    name,
    basename(root),
  );
}

function compilerName(path: string, { root }: Project): string {
  const parts = relative(root, path).split(sep);
  return `/project/${parts.map((part) => part.replace(/["\\\n]/g, '_')).join('/')}`;
}

function errorsAmong(problems: readonly SourceProblem[]): number {
  return problems.filter(({ severity }) => severity === 'error').length;
}

function missingHeaders(problems: readonly SourceProblem[]): string[] {
  const unknown = /^(?:unknown type name|use of undeclared identifier) '(\w+)'/;
  return [...new Set(problems.flatMap(({ message }) => headerOfType(unknown.exec(message)?.[1] ?? '') ?? []))];
}

/**
 * gcc allows a call before the declaration. clang needs one for our own functions, and for those that return nothing.
 */
function missingDeclarations(problems: readonly SourceProblem[]): string[] {
  const undeclared = problems.flatMap(({ code, message }) =>
    code === 'implicit-function-declaration' ? (/'(\w+)'/.exec(message)?.[1] ?? []) : [],
  );
  return [...new Set(undeclared)].flatMap((name) => {
    const conflicts = problems.some(({ message }) => message === `conflicting types for '${name}'`);
    return conflicts ? `void ${name}();` : (PROTOTYPES.get(name) ?? []);
  });
}
