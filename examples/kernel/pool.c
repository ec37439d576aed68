/* A pool of pages, physical or virtual. Page i is used when bit i % 8 of byte i / 8 of the bitmap is set. */
#include "kernel.h"

static int isUsed(Pool *pool, unsigned long page)
{
    return pool->bitmap[page / 8] >> page % 8 & 1;
}

/* Makes every page free. Returns the address just past the bitmap, where the next one can go. */
unsigned char *poolInit(Pool *pool, unsigned long start, unsigned long pages, unsigned char *bitmap)
{
    unsigned long bytes = (pages + 7) / 8;
    pool->start = start;
    pool->pages = pages;
    pool->bitmap = bitmap;
    for (unsigned long i = 0; i < bytes; i++)
        bitmap[i] = 0;
    return bitmap + bytes;
}

/* Takes the first run of n free pages. Returns its address, or 0. */
unsigned long poolTake(Pool *pool, unsigned long n)
{
    if (n == 0)
        return 0;
    unsigned long run = 0;
    for (unsigned long page = 0; page < pool->pages; page++) {
        if (pool->bitmap[page / 8] == 0xFF)
            page |= 7; /* skips eight used pages at once */
        run = isUsed(pool, page) ? 0 : run + 1;
        if (run == n) {
            unsigned long first = page + 1 - n;
            for (unsigned long i = first; i <= page; i++)
                pool->bitmap[i / 8] |= 1 << i % 8;
            return pool->start + first * PAGE_SIZE;
        }
    }
    return 0;
}

/* Whether these n pages are all in the pool, and all used. */
int poolHolds(Pool *pool, unsigned long start, unsigned long n)
{
    unsigned long first = (start - pool->start) / PAGE_SIZE;
    if (n == 0 || start % PAGE_SIZE != 0 || first >= pool->pages || n > pool->pages - first)
        return 0;
    for (unsigned long page = first; page < first + n; page++)
        if (!isUsed(pool, page))
            return 0;
    return 1;
}

void poolGive(Pool *pool, unsigned long start, unsigned long n)
{
    unsigned long first = (start - pool->start) / PAGE_SIZE;
    for (unsigned long page = first; page < first + n; page++)
        pool->bitmap[page / 8] &= ~(1 << page % 8);
}
