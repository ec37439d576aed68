/** From the files that the user names to one program: finds what else they need, compiles it and links it. */
import { realpathSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { codeOnly } from '../../../base/c-code';
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { plainName, withoutClass } from '../../../debug-info/plain-name';
import { LINKED_END } from '../layout';
import { isSupplied, LIBRARY_VARIABLES, WRAPPED_FOR_CPP } from '../library/library';
import { SourceFile } from '../source-file';
import { defines, readSource } from '../../../student-code/c-text';
import { compilerArguments, isCpp, linkerArguments, PRELUDE_PATH, type Bits } from './flags';
import { readObject } from './object-file';
import { Project, projectRoot } from './project';
import { runTool } from './toolchain';
import { type CompiledUnit, compileUnit, type UnitOptions } from './translation-unit';

export interface BuildOptions extends Partial<UnitOptions> {
  /** The folder outside which nothing is read. Without it, it is found from the first source. */
  readonly root?: string;
}

const MOST_SIBLINGS = 24;
const MOST_SEARCHED = 500;
/** The names that the linker or the C++ library defines. */
const PROVIDED = /^(__heap_|__data_end|__global_base|__dso_handle|_Z(N?K?St|T[VIS]|n[wa]|d[la]))/;
/** Stands for each variable that no file defines. */
const STAND_IN_BYTES = 256;
/** Without these declarations, the linker assumes that the functions that it wraps for C++ have no parameters. */
const WRAPPED_TYPES = `typedef __SIZE_TYPE__ size;
void *__wrap_malloc(size), *__wrap_calloc(size, size), *__wrap_realloc(void *, size), *__wrap_aligned_alloc(size, size);
void __wrap_free(void *), __wrap_exit(int), __wrap_abort(void), __wrap___assert_fail(char *, char *, int, char *);
int __wrap_system(char *);
void *const __wrapped[] = { __wrap_malloc, __wrap_calloc, __wrap_realloc, __wrap_aligned_alloc, __wrap_free,
  __wrap_exit, __wrap_abort, __wrap___assert_fail, __wrap_system };`;

/** Throws a CompileError if a named file does not compile, and an InputError for anything else that is wrong. */
export async function buildSource(sources: readonly string[], options: BuildOptions = {}): Promise<SourceFile> {
  const paths = [...new Set(sources.map((source) => realPath(source, options)))];
  const [main = ''] = paths;
  const root = options.root === undefined ? projectRoot(main) : realpathSync.native(options.root);
  const project = new Project(paths.reduce(commonFolder, root));
  const unitOptions = { ...options, bits: options.bits ?? 32 };
  const named: CompiledUnit[] = [];
  for (const path of paths) named.push(await compileUnit(path, project, unitOptions));
  const { units, failures } = await withSiblings(named, project, unitOptions);
  const usesCpp = units.some(({ path }) => isCpp(path));
  const lacking = usesCpp
    ? []
    : undefinedIn(units)
        .filter(({ isCode }) => !isCode)
        .map(({ name }) => name);
  const objects = units.map(({ bytes }) => bytes);
  if (lacking.length > 0) objects.push(await standIns(lacking, unitOptions.bits, main));
  if (usesCpp) objects.push(await compileSupplied(WRAPPED_TYPES, unitOptions.bits, main));
  const linked = await link(objects, units, usesCpp, unitOptions);
  const undefinedVariables = lacking.filter((name) => !LIBRARY_VARIABLES.includes(name));
  return new SourceFile({
    linked,
    named,
    units,
    failures,
    undefinedVariables,
    standInBytes: STAND_IN_BYTES,
    bits: unitOptions.bits,
  });
}

function realPath(source: string, { texts }: BuildOptions): string {
  if (texts?.has(resolve(source))) return resolve(source);
  readSource(source);
  return realpathSync.native(source);
}

function commonFolder(folder: string, path: string): string {
  return relative(folder, path).startsWith('..') && dirname(folder) !== folder
    ? commonFolder(dirname(folder), path)
    : folder;
}

function undefinedIn(units: readonly CompiledUnit[]) {
  const symbols = units.flatMap((unit) => unit.symbols);
  const defined = new Set(symbols.flatMap(({ name, isDefined, isGlobal }) => (isDefined && isGlobal ? [name] : [])));
  const lacking = symbols.filter(({ name, isDefined }) => !isDefined && !defined.has(name) && !PROVIDED.test(name));
  return [...new Map(lacking.map((symbol) => [symbol.name, symbol])).values()];
}

/**
 * For each missing name, adds the nearest file that defines it. If that file does not compile, only a call of it fails.
 */
async function withSiblings(named: readonly CompiledUnit[], project: Project, options: UnitOptions) {
  const units = [...named];
  const failures = new Map<string, string>();
  const searched = new Set<string>();
  let candidates: { path: string; code: string }[] | undefined;
  for (let name; units.length < MOST_SIBLINGS && (name = wanted(units).find((each) => !searched.has(each)));) {
    searched.add(name);
    candidates ??= project
      .sourcesNear(units[0]?.path ?? '')
      .slice(0, MOST_SEARCHED)
      .flatMap(withCode);
    const plain = withoutClass(plainName(name));
    const isIncluded = (path: string) =>
      units.some(({ files }) => [...files.values()].some((file) => file.path === path));
    const sibling = candidates.find(({ path, code }) => defines(code, plain) && !isIncluded(path));
    try {
      if (sibling) units.push(await compileUnit(sibling.path, project, options));
    } catch (error) {
      if (!(error instanceof InputError) || options.signal?.aborted) throw error;
      failures.set(name, error.message.split('\n')[0] ?? '');
    }
  }
  return { units, failures };
}

/** A kernel's own `malloc` needs pMemInit to make its heap, although nothing in its file refers to pMemInit. */
function wanted(units: readonly CompiledUnit[]): string[] {
  const has = (name: string, among: readonly CompiledUnit[]) =>
    among.some(({ symbols }) => symbols.some((symbol) => symbol.name === name && symbol.isDefined));
  const boot = has('malloc', units.slice(0, 1)) && !has('pMemInit', units) ? ['pMemInit'] : [];
  return [...boot, ...undefinedIn(units).map(({ name }) => name)].filter((name) => !isSupplied(name));
}

function withCode(path: string): { path: string; code: string }[] {
  try {
    return [{ path, code: codeOnly(readSource(path)) }];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** The linker would put them at address 0, and using one would look like the student's access through NULL. */
async function standIns(names: readonly string[], bits: Bits, subject: string): Promise<Buffer> {
  const definitions = names.map(
    (name, index) => `_Alignas(16) char v${index}[${STAND_IN_BYTES}] __asm__(${JSON.stringify(name)});`,
  );
  return compileSupplied(definitions.join('\n'), bits, subject);
}

async function compileSupplied(text: string, bits: Bits, subject: string): Promise<Buffer> {
  const path = '/supplied/supplied.c';
  const files = { [path]: text, [PRELUDE_PATH]: '' };
  const args = compilerArguments(path, bits).filter((word) => !word.startsWith('-debug-info'));
  const { output, messages } = await runTool({ args, files }, subject);
  if (!output) throw new InputError(t('{0} cannot be compiled: {1}', subject, messages.trim()));
  return readObject(output).bytes;
}

async function link(
  objects: readonly Buffer[],
  units: readonly CompiledUnit[],
  usesCpp: boolean,
  { bits, signal }: UnitOptions,
) {
  const files = Object.fromEntries(objects.map((bytes, index) => [`/objects/${index}.o`, bytes]));
  const symbols = units.flatMap((unit) => unit.symbols);
  const ours = WRAPPED_FOR_CPP.filter((name) => !symbols.some((symbol) => symbol.name === name && symbol.isDefined));
  const args = linkerArguments(Object.keys(files), bits, usesCpp ? ours : undefined);
  if (symbols.some(({ name }) => name === '__heap_end')) args.push(`--initial-memory=${LINKED_END}`);
  const subject = units[0]?.path ?? '';
  const { output, messages } = await runTool({ args, files }, subject, signal);
  if (output) return Buffer.from(output);
  const cause = /error: (.*)/.exec(messages)?.[1] ?? messages.trim();
  throw new InputError(t('{0} cannot be linked: {1}', subject, cause));
}
