/*
 * Physical memory:
 *
 *   0x010000  the bitmaps of the page pools
 *   0x030000  this kernel, then its heap from _end up to 0x90000
 *   0x100000  the page directory and the first page table
 *   0x200000  frames for the pools
 *
 * Paging maps only the first MiB to itself, so the kernel and its heap stay below that.
 */
ENTRY(_start)

SECTIONS {
    . = 0x30000;
    .text : { *(.multiboot) *(.text*) *(.rodata*) }
    . = ALIGN(4096);
    .data : { *(.data*) }
    .bss  : { *(.bss*) *(COMMON) }
    . = ALIGN(16);
    _end = .;
    /DISCARD/ : { *(.note*) *(.comment) *(.eh_frame) }
}
