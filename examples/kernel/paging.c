/*
 * Two-level paging. A virtual address is
 *
 *   | 10 bits: which PDE | 10 bits: which PTE | 12 bits: offset |
 *
 * The last PDE points at the directory itself. So with paging on, the page tables
 * appear in a row from 0xFFC00000, and the directory at 0xFFFFF000.
 */
#include "kernel.h"

#define RESERVED    0x200000
#define DIRECTORY   0x100000
#define FIRST_TABLE 0x101000
#define BITMAPS     0x10000
#define KERNEL_BASE 0xC0000000
#define KERNEL_HEAP 0xC0100000
#define USER_HEAP   0x8048000

#define PRESENT 1
#define FLAGS   7 /* present, writable, user */

#define WORD(address) (*(volatile unsigned long *)(address))

/* The memory above the first MiB. start.S asks the loader. Without an answer, we assume QEMU's usual 128 MiB. */
unsigned long upperMemoryKiB = 129920;

Pool kernelPhysical, userPhysical, kernelVirtual, userVirtual;

static Pool *framePool(enum PoolType type)
{
    return type == KERNEL ? &kernelPhysical : &userPhysical;
}

static Pool *pagePool(enum PoolType type)
{
    return type == KERNEL ? &kernelVirtual : &userVirtual;
}

static void zeroPage(unsigned long page)
{
    for (unsigned long offset = 0; offset < PAGE_SIZE; offset += 4)
        WORD(page + offset) = 0;
}

/* The CPU remembers translations in its TLB, and does not notice when an entry is cleared. */
static void invlpg(unsigned long address)
{
    __asm__ volatile("invlpg (%0)" : : "r"(address) : "memory");
}

/* Sets up the pools, maps the first MiB to itself and to KERNEL_BASE, and turns paging on. */
void pagingInit(void)
{
    unsigned long pages = (upperMemoryKiB * 1024 - RESERVED) / PAGE_SIZE;
    unsigned long half = pages / 2;
    unsigned char *bitmap = (unsigned char *)BITMAPS;
    bitmap = poolInit(&kernelPhysical, RESERVED, half, bitmap);
    bitmap = poolInit(&userPhysical, RESERVED + half * PAGE_SIZE, pages - half, bitmap);
    bitmap = poolInit(&kernelVirtual, KERNEL_HEAP, half, bitmap);
    poolInit(&userVirtual, USER_HEAP, (KERNEL_BASE - USER_HEAP) / PAGE_SIZE, bitmap);

    zeroPage(DIRECTORY);
    zeroPage(FIRST_TABLE);
    for (unsigned long page = 0; page < 256; page++)
        WORD(FIRST_TABLE + 4 * page) = page * PAGE_SIZE | FLAGS;
    WORD(DIRECTORY) = FIRST_TABLE | FLAGS;
    WORD(DIRECTORY + 4 * (KERNEL_BASE >> 22)) = FIRST_TABLE | FLAGS;
    WORD(DIRECTORY + 4 * 1023) = DIRECTORY | FLAGS;

    unsigned long cr0;
    __asm__ volatile("mov %0, %%cr3" : : "r"(DIRECTORY) : "memory");
    __asm__ volatile("mov %%cr0, %0" : "=r"(cr0));
    __asm__ volatile("mov %0, %%cr0" : : "r"(cr0 | 0x80010000) : "memory"); /* PG, and WP so that we obey R/W too */
}

/* The virtual address of the PDE that covers an address. */
unsigned long toPDE(unsigned long address)
{
    return 0xFFFFF000 + 4 * (address >> 22);
}

/* The virtual address of its PTE. */
unsigned long toPTE(unsigned long address)
{
    return 0xFFC00000 + 4 * (address >> 12);
}

/* The physical address, or 0 if the page is not mapped. */
unsigned long vaddr2paddr(unsigned long address)
{
    if (!(WORD(toPDE(address)) & PRESENT) || !(WORD(toPTE(address)) & PRESENT))
        return 0;
    return (WORD(toPTE(address)) & ~(PAGE_SIZE - 1)) + address % PAGE_SIZE;
}

unsigned long allocatePhysicalPages(enum PoolType type, unsigned long n)
{
    return poolTake(framePool(type), n);
}

unsigned long releasePhysicalPages(enum PoolType type, unsigned long start, unsigned long n)
{
    if (!poolHolds(framePool(type), start, n))
        return 0;
    poolGive(framePool(type), start, n);
    return 1;
}

static unsigned long freeFrames(Pool *pool)
{
    unsigned long count = 0;
    for (unsigned long page = 0; page < pool->pages; page++)
        count += !(pool->bitmap[page / 8] >> page % 8 & 1);
    return count;
}

/* Whether there are frames for these pages, and for the page tables that they lack. */
static int canMap(enum PoolType type, unsigned long start, unsigned long n)
{
    unsigned long tables = 0;
    for (unsigned long pde = toPDE(start); pde <= toPDE(start + (n - 1) * PAGE_SIZE); pde += 4)
        tables += !(WORD(pde) & PRESENT);
    if (type == KERNEL)
        return freeFrames(&kernelPhysical) >= n + tables;
    return freeFrames(&userPhysical) >= n && freeFrames(&kernelPhysical) >= tables;
}

/* Maps n pages in a row; their frames may lie anywhere. Returns the first, or 0 with nothing changed. */
unsigned long allocatePages(enum PoolType type, unsigned long n)
{
    unsigned long start = poolTake(pagePool(type), n);
    if (!start)
        return 0;
    if (!canMap(type, start, n)) {
        poolGive(pagePool(type), start, n);
        return 0;
    }
    for (unsigned long page = start; page < start + n * PAGE_SIZE; page += PAGE_SIZE) {
        unsigned long frame = allocatePhysicalPages(type, 1);
        if (!(WORD(toPDE(page)) & PRESENT)) {
            WORD(toPDE(page)) = allocatePhysicalPages(KERNEL, 1) | FLAGS;
            zeroPage(toPTE(page) & ~(PAGE_SIZE - 1));
        }
        WORD(toPTE(page)) = frame | FLAGS;
    }
    return start;
}

/* Unmaps n pages and frees their frames. Page tables stay. Returns 1, or 0 if not all were allocated. */
unsigned long releasePages(enum PoolType type, unsigned long start, unsigned long n)
{
    if (!poolHolds(pagePool(type), start, n))
        return 0;
    for (unsigned long page = start; page < start + n * PAGE_SIZE; page += PAGE_SIZE) {
        releasePhysicalPages(type, vaddr2paddr(page), 1);
        WORD(toPTE(page)) = 0;
        invlpg(page);
        /* PDE 0 shares its table with the kernel's first PDE, so those pages have a second address. */
        if (page >> 22 == KERNEL_BASE >> 22)
            invlpg(page - KERNEL_BASE);
    }
    poolGive(pagePool(type), start, n);
    return 1;
}
