/** The machine code, in the guest's service area, through which its own CPU reads and writes for us. */
import type { Address } from '../../../machine/memory';

const ROUTINES_START = 0x9d900;
const ROUTINE_BYTES = 16;

const FIRST_TO_EDI = [0x8b, 0x7c, 0x24, 0x04]; // mov edi, [esp + 4]
const SECOND_TO_EAX = [0x8b, 0x44, 0x24, 0x08]; // mov eax, [esp + 8]
const THIRD_TO_ECX = [0x8b, 0x4c, 0x24, 0x0c]; // mov ecx, [esp + 12]
const SECOND_TO_ESI = [0x8b, 0x74, 0x24, 0x08]; // mov esi, [esp + 8]
const RET = 0xc3;

/** Each follows FIRST_TO_EDI and ends in RET. Every call starts with the direction flag clear. */
const CODE = {
  read8: [0x0f, 0xb6, 0x07], // movzx eax, byte [edi]
  read16: [0x0f, 0xb7, 0x07], // movzx eax, word [edi]
  read32: [0x8b, 0x07], // mov eax, [edi]
  write8: [...SECOND_TO_EAX, 0xaa], // stosb
  write16: [...SECOND_TO_EAX, 0x66, 0xab], // stosw
  write32: [...SECOND_TO_EAX, 0xab], // stosd
  memset: [...SECOND_TO_EAX, ...THIRD_TO_ECX, 0xf3, 0xaa], // rep stosb
  copyUp: [...SECOND_TO_ESI, ...THIRD_TO_ECX, 0xf3, 0xa4], // rep movsb
  copyDown: [...SECOND_TO_ESI, ...THIRD_TO_ECX, 0xfd, 0xf3, 0xa4], // std; rep movsb
  invlpg: [0x0f, 0x01, 0x3f], // invlpg [edi]
  flushTlb: [0x0f, 0x20, 0xd8, 0x0f, 0x22, 0xd8], // mov eax, cr3; mov cr3, eax
};
export type Routine = keyof typeof CODE;

/** The code, with its address. */
export function cpuRoutines(): [Address, Buffer] {
  const padded = (code: number[]) => Buffer.concat([Buffer.from([...FIRST_TO_EDI, ...code, RET])], ROUTINE_BYTES);
  return [ROUTINES_START, Buffer.concat(Object.values(CODE).map(padded))];
}

export function addressOf(routine: Routine): Address {
  return ROUTINES_START + ROUTINE_BYTES * Object.keys(CODE).indexOf(routine);
}
