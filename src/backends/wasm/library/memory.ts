/** The library's functions on bytes, strings and heaps, and the CS:APP lab's memlib. */
import { PAGE_SIZE } from '../../../machine/memory';
import { Halt } from '../halt';
import type { LibraryFunction, LibraryTable } from './process';

const memcpy: LibraryFunction = ({ monitor, pointers }, to, from, length) => {
  monitor.copy(pointers.toAddress(to), pointers.toAddress(from), length);
  return to;
};

const memset: LibraryFunction = ({ monitor, pointers }, to, byte, length) => {
  monitor.fill(pointers.toAddress(to), byte & 0xff, length);
  return to;
};

const malloc: LibraryFunction = (process, size) => process.heap.allocate(size, process.site);

const free: LibraryFunction = (process, address) => {
  const cause = address === 0 ? undefined : process.heap.free(address, process.site);
  if (cause !== undefined) throw new Halt({ kind: 'abort', cause });
  return undefined;
};

export const heapFunctions: LibraryTable = {
  malloc,
  free,
  aligned_alloc: (process, alignment, size) => process.heap.allocate(size, process.site, alignment),
  calloc(process, count, size) {
    const address = malloc(process, count * size);
    return address && memset(process, address, 0, count * size);
  },
  realloc(process, old, size) {
    const address = malloc(process, size);
    if (!address) return 0;
    memcpy(process, address, old, Math.min(size, process.heap.sizeOf(old) ?? 0));
    free(process, old);
    return address;
  },
};

export const byteFunctions: LibraryTable = {
  memcpy,
  memmove: memcpy,
  memset,
  bzero: (process, to, length) => memset(process, to, 0, length),
  memcmp: (process, one, other, length) => process.read(one, length).compare(process.read(other, length)),
  strlen: (process, text) => process.string(text).length,
  strcmp: (process, one, other) => process.string(one).compare(process.string(other)),
  strncmp: (process, one, other, most) => process.string(one, most).compare(process.string(other, most)),
  strcpy: (process, to, from) => memcpy(process, to, from, process.string(from).length + 1),
  strncpy(process, to, from, length) {
    const text = process.string(from, length);
    memset(process, to, 0, length);
    process.write(to, text);
    return to;
  },
  atoi: (process, text) => parseInt(process.string(text).toString(), 10) || 0,
};

/** The heap cannot shrink, as in CS:APP's memlib. */
const sbrk: LibraryFunction = (process, increment) => {
  const old = process.break;
  if (increment < 0 || old + increment > process.breakLimit) return -1;
  process.break += increment;
  return process.pointers.toPointer(old);
};

const MEMLIB: LibraryTable = {
  sbrk,
  memcpy,
  memset,
  heap_lo: ({ breakStart, pointers }) => pointers.toPointer(breakStart),
  heap_hi: (process) => process.pointers.toPointer(process.break - 1),
  heapsize: (process) => process.break - process.breakStart,
  pagesize: () => PAGE_SIZE,
};

export const memlib: LibraryTable = {
  ...Object.fromEntries(
    Object.entries(MEMLIB).flatMap(([name, code]) =>
      [`mem_${name}`, `mm_${name}`].map((each) => [each, code] as const),
    ),
  ),
  sbrk,
  getpagesize: () => PAGE_SIZE,
  mem_init: () => undefined,
  mem_deinit: () => undefined,
  mem_reset_brk: (process) => void (process.break = process.breakStart),
};
