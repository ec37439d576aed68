/* The first instructions. A multiboot loader, such as QEMU's -kernel, jumps here in 32-bit mode with .bss zeroed. */

    .section .multiboot, "a"
    .align 4
    .long 0x1BADB002            /* magic */
    .long 0                     /* flags */
    .long -0x1BADB002           /* the three must add up to 0 */

    .text
    .globl _start
_start:
    cmp $0x2BADB002, %eax       /* a multiboot loader sets this, and points ebx at its information */
    jne 0f
    mov 8(%ebx), %eax
    mov %eax, upperMemoryKiB
0:  lgdt gdtPointer             /* the loader's own table may be gone by now */
    ljmp $0x08, $1f
1:  mov $0x10, %ax
    mov %ax, %ds
    mov %ax, %es
    mov %ax, %fs
    mov %ax, %gs
    mov %ax, %ss
    mov $stackTop, %esp
    xor %ebp, %ebp              /* ends the chain of frames for a debugger */
    call osStart
2:  hlt
    jmp 2b

    .data
    .align 8
gdt:
    .quad 0
    .quad 0x00CF9A000000FFFF    /* 0x08: code, all 4 GiB */
    .quad 0x00CF92000000FFFF    /* 0x10: data, all 4 GiB */
gdtPointer:
    .word gdtPointer - gdt - 1
    .long gdt

    .bss
    .align 16
    .skip 8192
stackTop:
