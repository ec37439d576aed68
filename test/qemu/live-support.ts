/** Kernels and helpers for the tests of labs on a kernel and of watching one. */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { checkedLab } from '../../src/language/analyse';
import { openTarget } from '../../src/backends/qemu/lab/open-target';
import { labExecution, runToEnd } from '../../src/runtime/interpreter/run';
import { folderWith } from '../support/cli';
import { atStart } from './variants';

/** A kernel booted for labs until the test ends. `run` gives each lab a fresh machine, and throws its mistake. */
export async function labsOn(kernel, options = {}) {
  const target = await openTarget({ kernel, ...options }, true);
  onTestFinished(() => target.close());
  const run = async (text) => {
    await target.reset();
    const result = { output: '', errors: [], notes: [], results: [] };
    const execution = labExecution(checkedLab(text).lab, target, {
      output: (printed) => void (result.output += printed),
      problem: ({ severity, site, kind, message }) =>
        void (severity === 'error' ? result.errors : result.notes).push(`${site.line} ${kind}: ${message}`),
      called: ({ result: value }) => void result.results.push(value),
    });
    await runToEnd(execution);
    return result;
  };
  return { run, target };
}

export const sourceOf = (elf, file) => join(dirname(dirname(elf)), file);

/** The pids of the QEMUs that a process has started. */
export function qemusOf(pid) {
  const lines = execFileSync('ps', ['-Aww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' }).split('\n');
  const rows = lines.map((line) => line.trim().split(/\s+/));
  return rows.filter(([, parent, program]) => +parent === pid && program.includes('qemu-system')).map(([own]) => +own);
}

/** A zombie has ended. */
export function isRunning(pid) {
  const states = execFileSync('ps', ['-A', '-o', 'pid=,stat='], { encoding: 'utf8' });
  return new RegExp(`^\\s*${pid}\\s+[^Z\\s]`, 'm').test(states);
}

const method = (name, parameters, mangled, args) =>
  `unsigned long m_${name}(void *this, ${parameters}) __asm__("_ZN13MemoryManager${name.length}${name}E${mangled}");
   unsigned long m_${name}(void *this, ${parameters}) { return this == &memoryManager ? own_${name}(${args}) : 0; }`;

/** With these flags and edits, the example has the symbols of a C++ kernel: methods, memoryManager and first_thread. */
export const AS_METHODS = {
  cflags: [
    'allocatePages',
    'releasePages',
    'allocatePhysicalPages',
    'releasePhysicalPages',
    'pagingInit',
    'osStart',
    'pMemInit',
    'kernelPhysical',
    'userPhysical',
    'kernelVirtual',
    'userVirtual',
  ]
    .map((name) => `-D${name}=own_${name}`)
    .join(' '),
  edits: [
    [
      'osStart.c',
      '    myPrintk("Example kernel. Type help for the commands.\\n");\n    prompt();',
      '    first_thread();',
    ],
    [
      'osStart.c',
      '#include "kernel.h"',
      `#include "kernel.h"
       extern Pool kernelPhysical, userPhysical, kernelVirtual;
       ${['kernelPhysical', 'userPhysical', 'kernelVirtual'].map((name) => `Pool *${name}Own = &${name};\n#undef ${name}`).join('\n')}
       struct AddressPool { struct { int length; char *bitmap; } resources; int startAddress; };
       struct { int total; struct AddressPool kernelPhysical, userPhysical, kernelVirtual; } memoryManager;
       ${method('allocatePhysicalPages', 'int type, int count', '15AddressPoolTypei', 'type, count')}
       ${method('releasePhysicalPages', 'int type, int start, int count', '15AddressPoolTypeii', 'type, start, count')}
       ${method('allocatePages', 'int type, int count', '15AddressPoolTypei', 'type, count')}
       ${method('releasePages', 'int type, int start, int count', '15AddressPoolTypeii', 'type, start, count')}
       static struct AddressPool described(Pool *pool) {
           return (struct AddressPool){ { pool->pages, pool->bitmap }, pool->start };
       }
       void first_thread(void) __asm__("_Z12first_threadPv");
       void first_thread(void) {
           unsigned long pages = m_allocatePages(&memoryManager, KERNEL, 100);
           m_releasePages(&memoryManager, KERNEL, pages, 10);
           for (int at = 0; at < 4; at++) ((short *)0xB8000)[24 * 80 + at] = 0x700 | "done"[at];
           for (;;) __asm__("hlt");
       }`,
    ],
    [
      'osStart.c',
      '    pagingInit();',
      `    pagingInit();
       memoryManager = (typeof(memoryManager)){ 0x7EE0000, described(kernelPhysicalOwn), described(userPhysicalOwn), described(kernelVirtualOwn) };`,
    ],
  ],
};

/** Edits that send every vector to a handler that only returns, as the course's kernel does, and start the timer. */
export const WITH_CATCH_ALL = [
  [
    'start.S',
    '    .data\n',
    '    .globl ignore_int1\nignore_int1:\n    incl ticks\n    iret\n    .data\n    .globl ticks\nticks:\n    .long 0\n',
  ],
  ...atStart(`static unsigned long long idt[256];
    extern char ignore_int1[];
    extern volatile int ticks;
    unsigned long handler = (unsigned long)ignore_int1;
    for (int i = 0; i < 256; i++) idt[i] = (unsigned long long)(handler >> 16 << 16 | 0x8E00) << 32 | 8 << 16 | (handler & 0xFFFF);
    struct __attribute__((packed)) { short limit; void *base; } table = { sizeof idt - 1, idt };
    __asm__ volatile("lidt %0; sti" : : "m"(table) : "memory");
    while (!ticks);`),
];

const BOOT_SECTOR = `.code16
    xor %ax, %ax; mov %ax, %ds
    mov $packet, %si; mov $0x42, %ah; int $0x13
    cli; in $0x92, %al; or $2, %al; out %al, $0x92
    lgdt pointer; mov %cr0, %eax; or $1, %al; mov %eax, %cr0
    ljmp $8, $flat
.code32
flat: mov $16, %ax; mov %ax, %ds; mov $ENTRY, %eax; jmp *%eax
packet: .word 16, 64, 0, 0x3000; .quad 1
gdt: .quad 0, 0x00CF9A000000FFFF, 0x00CF92000000FFFF
pointer: .word 23; .long gdt
.org 510; .word 0xAA55
`;

/** A disk whose boot sector loads a build of the example to 0x30000. */
export function diskImageOf(elf) {
  const cwd = folderWith({ 'boot.s': BOOT_SECTOR });
  const tool = (program, ...args) => execFileSync(program, args, { cwd, stdio: 'pipe' });
  tool('as', '--32', '--defsym', `ENTRY=${readFileSync(elf).readUInt32LE(24)}`, '-o', 'boot.o', 'boot.s');
  tool('ld', '-m', 'elf_i386', '-Ttext', '0x7c00', '-e', '0x7c00', '-o', 'boot.elf', 'boot.o');
  tool('objcopy', '-O', 'binary', '-j', '.text', 'boot.elf', 'boot.bin');
  tool('objcopy', '-O', 'binary', elf, 'kernel.bin');
  const parts = ['boot.bin', 'kernel.bin'].map((name) => readFileSync(join(cwd, name)));
  writeFileSync(join(cwd, 'hd.img'), Buffer.concat(parts, 1024 * 1024));
  return join(cwd, 'hd.img');
}
