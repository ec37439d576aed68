/**
 * What we add to a guest's memory so that it can be called. It lies just under the BIOS's data, where course kernels
 * keep nothing, and inside the first MiB, which stays mapped when they turn paging on.
 *
 *   0x90000  room for arenas, if there is none higher up
 *   0x97000  watched, to catch the stack's overflow
 *   0x98000  our stack
 *   0x9d000  our IDT, then our routines (those of cpu-routines.ts from 0x9d900)
 *   0x9e000  the two breakpoints, and an entry for each exception (QEMU runs a page with breakpoints slowly)
 */
import { hex } from '../../../base/format';
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { Address } from '../../../machine/memory';
import type { Range } from '../../../student-code/machine';
import { words } from '../gdb/registers';
import { cpuRoutines } from './cpu-routines';

export const SERVICE_AREA: Range = { start: 0x90000, size: 0xf000 };
export const LOW_ROOM: Range = { start: 0x90000, size: 0x7000 };
export const STACK_GUARD: Range = { start: 0x97000, size: 0x1000 };
export const STACK_TOP = 0x9d000;
export const IDT = 0x9d000;
export const IDT_SIZE = 256 * 8;
/** Six bytes for `sidt` and `lidt`. */
export const IDT_POINTER = 0x9d800;
/** Every call returns to here. */
export const RETURNED = 0x9e000;
/** Every exception comes here, with its vector pushed. */
export const FAULTED = 0x9e002;

const EXCEPTIONS = 32;
const PAGE_FAULT = 14;
const entryOf = (vector: number) => 0x9e004 + 4 * vector;

export const ROUTINES = { silence: 0x9d810, loadIdt: 0x9d830, copy: 0x9d850, readPci: 0x9d890 };

/** Machine code, by address. The routines are cdecl, but keep no register. */
export function serviceCode(): [Address, Buffer][] {
  const pointer = [...words([IDT_POINTER])];
  const code = (...instructions: number[][]) => Buffer.from(instructions.flat());
  // silence(): masks every interrupt, so that a call that runs sti is not preempted, and stores the IDT register.
  const silence = code(
    [0xb0, 0xff], // mov al, 0xff
    [0xe6, 0x21], // out 0x21, al
    [0xe6, 0xa1], // out 0xa1, al
    [0x0f, 0x01, 0x05, ...pointer], // sidt [IDT_POINTER]
    [0xc3], // ret
  );
  const loadIdt = code(
    [0x0f, 0x01, 0x1d, ...pointer], // lidt [IDT_POINTER]
    [0xc3], // ret
  );
  // copy(to, from, words, cr0): between physical addresses, and then sets cr0. It writes only the words that differ,
  // because QEMU translates code again after any write to it.
  const copy = code(
    [0x0f, 0x20, 0xc0], // mov eax, cr0
    [0x25, 0xff, 0xff, 0xff, 0x7f], // and eax, ~PG
    [0x0f, 0x22, 0xc0], // mov cr0, eax
    [0x8b, 0x7c, 0x24, 0x04], // mov edi, [esp + 4]
    [0x8b, 0x74, 0x24, 0x08], // mov esi, [esp + 8]
    [0x8b, 0x4c, 0x24, 0x0c], // mov ecx, [esp + 12]
    [0x31, 0xc0], // again: xor eax, eax
    [0xf3, 0xa7], // repe cmpsd
    [0x74, 0x08], // je done
    [0x8b, 0x46, 0xfc], // mov eax, [esi - 4]
    [0x89, 0x47, 0xfc], // mov [edi - 4], eax
    [0xeb, 0xf2], // jmp again
    [0x8b, 0x44, 0x24, 0x10], // done: mov eax, [esp + 16]
    [0x0f, 0x22, 0xc0], // mov cr0, eax
    [0xc3], // ret
  );
  // readPci(address): a word of the PCI configuration space.
  const readPci = code(
    [0x8b, 0x44, 0x24, 0x04], // mov eax, [esp + 4]
    [0x66, 0xba, 0xf8, 0x0c], // mov dx, 0xcf8
    [0xef], // out dx, eax
    [0xb2, 0xfc], // mov dl, 0xfc
    [0xed], // in eax, dx
    [0xc3], // ret
  );
  const stay = [0xeb, 0xfe]; // jmp $
  const entries = Array.from({ length: EXCEPTIONS }, (_, vector) => {
    // push vector; jmp FAULTED. A short jump reaches 128 bytes, so the later ones go by way of the 16th.
    const distance = vector < 16 ? FAULTED - entryOf(vector + 1) : entryOf(15) + 2 - entryOf(vector + 1);
    return [0x6a, vector, 0xeb, distance & 0xff];
  });
  return [
    [ROUTINES.silence, silence],
    [ROUTINES.loadIdt, loadIdt],
    [ROUTINES.copy, copy],
    [ROUTINES.readPci, readPci],
    cpuRoutines(),
    [RETURNED, code(stay, stay, ...entries)],
  ];
}

/** The kernel's IDT with our entries for the exceptions. A kernel that pages on demand keeps its page fault handler. */
export function interruptTable(kernels: Buffer, codeSegment: number, isPaging: boolean): Buffer {
  const table = Buffer.concat([kernels], IDT_SIZE);
  const gate = (vector: number) => table.subarray(8 * vector, 8 * vector + 8);
  const handlesPageFaults = isPaging && !gate(PAGE_FAULT).equals(gate(0));
  for (let vector = 0; vector < EXCEPTIONS; vector++) {
    if (vector === PAGE_FAULT && handlesPageFaults) continue;
    const entry = entryOf(vector);
    words([(codeSegment << 16) | (entry & 0xffff), (entry & 0xffff0000) | 0x8e00]).copy(gate(vector));
  }
  return table;
}

/** Refuses a write to what we keep in the guest in order to call it. */
export function requireOwnMemory(address: Address, length: number): void {
  const [start, end] = [STACK_GUARD.start, SERVICE_AREA.start + SERVICE_AREA.size];
  if (address >= end || address + length <= start) return;
  throw new InputError(
    t('Memory Lab needs the memory from {0} to {1} to call the kernel; use other addresses', hex(start), hex(end)),
  );
}
