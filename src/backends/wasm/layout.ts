/**
 * Where things lie in the memory of a student's compiled source. It is laid out like the flat kernel's RAM, so that a
 * lab gets the same addresses on both.
 *
 *   0        64 KiB                                      1 MiB   kernelEnd          128 MiB        144 MiB
 *   | NULL   | variables             | stack | C's malloc |      | heap, or mem_sbrk | spare heaps  |
 */
const KiB = 1024;
const MiB = 1024 * KiB;

/** An access below this is one through NULL. */
export const NULL_END = 64 * KiB;
/**
 * While the memory is probed, an access past the end of RAM is sent here, because a PC would ignore it.
 * These addresses are in NULL's range, so no other access can reach them.
 */
export const NOWHERE = { read: 0x100, write: 0x200 };
export const DATA_START = NULL_END;
export const STACK_BYTES = 256 * KiB;
export const KERNEL_END = 0x1055b0;
/** What the linker's `_end` stands for. It can only be a multiple of 64 KiB. */
export const LINKED_END = 0x110000;
/** The end of RAM, as the student's memory probe finds it. */
export const RAM_END = 128 * MiB;
/** The emulated kernel's heap goes here when the student's heap takes the usual place. */
export const SPARE_HEAP = { start: RAM_END + 8 * MiB, size: 8 * MiB };
/** For C's malloc, when low memory is not enough. */
export const LIBRARY_HEAP = { start: RAM_END + 64 * KiB, size: 8 * MiB - 64 * KiB };
export const MEMORY_BYTES = 144 * MiB;
