/** How clang and the linker are called. `-cc1` calls the compiler directly, so its driver need not start. */
import { DATA_START, STACK_BYTES } from '../layout';

export type Bits = 32 | 64;

export const PRELUDE_PATH = '/supplied/prelude.h';

/** gcc 12, which the courses use, gives only a warning for these. */
const NOT_ERRORS = [
  'implicit-function-declaration',
  'int-conversion',
  'implicit-int',
  'incompatible-pointer-types',
  'incompatible-function-pointer-types',
  'return-mismatch',
  'parentheses',
];

/** A kernel's `malloc` takes and gives other types than the C library's, and addresses are kept in integers. */
const NOISE = [
  'incompatible-library-redeclaration',
  'int-to-pointer-cast',
  'pointer-to-int-cast',
  'deprecated-non-prototype',
];

/** WASI's own header refuses 64 bits, and i386's alignment. Our programs need only these few definitions from it. */
const WITHOUT_WASI = ['-D__wasi_api_h', '-D__WASI_ERRNO_NOMEM=48', '-D__WASI_ERRNO_INVAL=28', '-D__wasi_errno_t=short'];

export function isCpp(path: string): boolean {
  return /\.(cc|cpp|cxx)$/i.test(path);
}

export function compilerArguments(path: string, bits: Bits): string[] {
  const cpp = [
    '-x',
    'c++',
    '-std=gnu++17',
    '-isystem',
    '/usr/include/wasm32-wasip1/c++/v1',
    '-isystem',
    '/usr/include/c++/v1',
  ];
  // i386 aligns a double and a long long to 4.
  const c = [
    '-x',
    'c',
    '-std=gnu11',
    '-fgnu89-inline',
    '-femit-all-decls',
    ...(bits === 32 ? ['-fpack-struct=4'] : []),
  ];
  return [
    ...['clang', '-cc1', '-triple', `wasm${bits}-unknown-wasip1`, '-emit-obj', '-O0', '-disable-free'],
    `-debug-info-kind=${isCpp(path) ? 'standalone' : 'unused-types'}`,
    ...['-dwarf-version=4', '-debugger-tuning=gdb', '-fdebug-compilation-dir=/'],
    ...(isCpp(path) ? cpp : [...c, '-debug-info-macro', ...NOT_ERRORS.map((name) => `-Wno-error=${name}`)]),
    ...['-fno-builtin', '-fno-strict-return', '-fgnuc-version=4.2.1', '-fwrapv'],
    ...['-target-feature', '-bulk-memory', '-target-feature', '-bulk-memory-opt'],
    ...['-isystem', '/usr/include', '-isystem', '/usr/include/wasm32-wasip1', '-include', PRELUDE_PATH],
    ...['-DDRIVER', '-D_WASI_EMULATED_MMAN', '-D_WASI_EMULATED_SIGNAL', '-D_WASI_EMULATED_PROCESS_CLOCKS'],
    ...(bits === 64 || !isCpp(path) ? WITHOUT_WASI : []),
    ...['-ferror-limit', '20', '-fno-caret-diagnostics', '-Wuninitialized', ...NOISE.map((name) => `-Wno-${name}`)],
    path,
  ];
}

/** C++ needs its library, and that needs the C library, except for the functions in `ours`. */
export function linkerArguments(objects: readonly string[], bits: Bits, ours: readonly string[] | undefined): string[] {
  const libraries = ours && [
    ...['-L/usr/lib/wasm32-wasip1', '-lc++', '-lc++abi', '-lc'],
    '/usr/lib/wasm32-unknown-wasip1/libclang_rt.builtins.a',
    ...ours.map((name) => `--wrap=${name}`),
  ];
  return [
    ...['wasm-ld', '-m', `wasm${bits}`, '--no-entry', '--export-all', '--export=__stack_pointer'],
    ...['--allow-undefined', '--allow-multiple-definition', '--no-demangle', '--no-gc-sections'],
    ...[`--global-base=${DATA_START}`, '-z', `stack-size=${STACK_BYTES}`],
    ...objects,
    ...(libraries ?? []),
  ];
}
