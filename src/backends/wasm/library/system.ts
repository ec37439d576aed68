/** Exit, input, time and random numbers. None of these reaches the real computer. */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { ASSEMBLY } from '../../../student-code/c-text';
import { Halt } from '../halt';
import type { LibraryFunction, LibraryTable } from './process';

function abort(cause: string): never {
  throw new Halt({ kind: 'abort', cause });
}

const exit: LibraryFunction = (_process, status) => abort(t('it calls exit({0})', status | 0));

const readInput: LibraryFunction = () => {
  throw new Halt({ kind: 'abort', cause: t('it waits for input, but a lab gives no input'), waitsForInput: true });
};

const magnitude: LibraryFunction = (_process, value) => Math.abs(value > 0xffffffff || value < 0 ? value : value | 0);

export const ending: LibraryTable = {
  exit,
  abort: () => abort(t('it calls abort()')),
  __assert_fail: (process, condition) => abort(t('the assertion {0} is false', process.string(condition).toString())),
};

export const system: LibraryTable = {
  ...Object.fromEntries(
    ['scanf', 'scanf_s', 'fscanf', 'getchar', 'getc', 'fgetc', 'gets', 'fgets', 'getch', '_getch', 'getline'].map(
      (name) => [name, readInput],
    ),
  ),
  _exit: exit,
  abs: magnitude,
  labs: magnitude,
  time: () => 0,
  clock: () => 0,
  /** As for `system("pause")` and `system("cls")`: no command is run. */
  system: () => -1,
  fopen: () => 0,
  freopen: () => 0,
  fclose: () => 0,
  srand: (process, seed) => void (process.randomState = seed),
  rand(process) {
    process.randomState = (Math.imul(process.randomState, 1103515245) + 12345) >>> 0;
    return process.randomState >>> 1;
  },
  [ASSEMBLY]({ site }) {
    throw new InputError(
      t(
        '{0}:{1} has inline assembly, which runs only in QEMU; use --kernel for this call',
        site.source ?? '',
        site.line,
      ),
    );
  },
};

const BAD_FILE = 8;

/** What the C++ library needs of WASI: it can print, and finds no file and no environment. */
export const wasi: LibraryTable = {
  fd_write(process, _stream, pieces, count, writtenAt) {
    const { ram } = process;
    const parts = Array.from({ length: Math.min(count, 16) }, (_, index) =>
      process.read(ram.read32(pieces + 8 * index), ram.read32(pieces + 8 * index + 4)),
    );
    const bytes = Buffer.concat(parts);
    process.print(bytes.toString());
    ram.write32(process.monitor.store(writtenAt, 4), bytes.length);
    return 0;
  },
  fd_read: readInput,
  proc_exit: exit,
  environ_sizes_get({ monitor }, count, size) {
    monitor.fill(count, 0, 4);
    monitor.fill(size, 0, 4);
    return 0;
  },
  ...Object.fromEntries(
    ['fd_close', 'fd_seek', 'fd_fdstat_get', 'fd_prestat_get', 'path_open'].map((name) => [name, () => BAD_FILE]),
  ),
};
