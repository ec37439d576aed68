/** What we give the compiler where a project lacks it: the CS:APP lab's headers, and prototypes for our library. */
import { ASSEMBLY } from '../../../student-code/c-text';

const MEMLIB = `#include <stddef.h>
#include <stdint.h>
void mem_init(void);
void mem_deinit(void);
void *mem_sbrk(intptr_t increment);
void mem_reset_brk(void);
void *mem_heap_lo(void);
void *mem_heap_hi(void);
size_t mem_heapsize(void);
size_t mem_pagesize(void);
void *mem_memcpy(void *to, const void *from, size_t n);
void *mem_memset(void *to, int byte, size_t n);
void *mm_sbrk(intptr_t increment);
void *mm_heap_lo(void);
void *mm_heap_hi(void);
size_t mm_heapsize(void);
size_t mm_pagesize(void);
void *mm_memcpy(void *to, const void *from, size_t n);
void *mm_memset(void *to, int byte, size_t n);
`;

/** mm_init is left out, since it returns an int in some years' labs and a bool in others. */
const MM = `#pragma once
#include <stdbool.h>
#include <stdio.h>
void *mm_malloc(size_t size);
void mm_free(void *payload);
void *mm_realloc(void *payload, size_t size);
typedef struct { char *teamname, *name1, *id1, *name2, *id2; } team_t;
`;

const KERNEL_PRINTING =
  'int myPrintk(int color, const char *format, ...);\nint myPrintf(int color, const char *format, ...);\n';

/** Files often include these without using them. Our C library lacks those of Linux. */
const OFTEN_UNUSED = [
  ...['config.h', 'contracts.h', 'conio.h', 'windows.h', 'stdafx.h', 'pch.h'],
  ...['linux/kernel.h', 'linux/stddef.h', 'sys/wait.h', 'execinfo.h'],
];

/** By their names in lower case. A name without a folder stands for that file in any folder. */
export const SUPPLIED_HEADERS: ReadonlyMap<string, string> = new Map([
  ['memlib.h', MEMLIB],
  ['mm.h', MM],
  ['myprintk.h', KERNEL_PRINTING],
  ...OFTEN_UNUSED.map((name) => [name, ''] as const),
]);

/** The C library's headers. Between `<` and `>` they are never a project's own. */
export const STANDARD_HEADER =
  /^(std\w+|string|strings|assert|ctype|errno|float|inttypes|limits|malloc|math|memory|time|unistd|sys\/\w+)\.h$|^[\w/]+$/;

/** Comes before every file. A kernel's linker script defines `_end`; WebAssembly's linker has another name for it. */
export const PRELUDE = `int ${ASSEMBLY}();\n#pragma redefine_extname _end __heap_end\n`;

/**
 * For a function of ours that is called without a declaration.
 * WebAssembly passes `...` differently from other arguments.
 */
export const PROTOTYPES: ReadonlyMap<string, string> = new Map(
  [
    'int printf(const char *, ...);',
    'int printk(const char *, ...);',
    'int sprintf(char *, const char *, ...);',
    'int myPrintk(int, const char *, ...);',
    'int myPrintf(int, const char *, ...);',
    'void *malloc(__SIZE_TYPE__);',
    'void *mem_sbrk(long);',
    'void *mem_heap_lo(void);',
    'void *mem_heap_hi(void);',
  ].map((prototype) => [/(\w+)\(/.exec(prototype)?.[1] ?? '', prototype]),
);

/**
 * The header for a type that code written on Linux can use without including it. There, <stdlib.h> brings
 * <sys/types.h> with it. Our <unistd.h> itself uses `intptr_t` before it has declared it.
 */
export function headerOfType(name: string): string | undefined {
  if (name === 'intptr_t') return '#include <stdint.h>';
  const isSystemType = /^(u_?(short|int|long)|u_char|u_int(8|16|32|64)_t|(ssize|off|pid|caddr|mode|clock)_t)$/;
  return isSystemType.test(name) ? '#include <sys/types.h>' : undefined;
}
