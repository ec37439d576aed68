/*
 * Dynamic partitions: blocks of any size, by first fit.
 *
 *   partition   | size | firstFreeStart | blocks ...
 *   free block  | size | nextStart | ...
 *   used block  | size | payload ...
 *
 * A block's size counts its header. The free blocks form a chain, sorted by address.
 */
#include "kernel.h"

#define HEADER 4 /* a used block keeps only its size */
#define ALIGN  8
#define END    0 /* the link after the last free block */

typedef struct dPartition {
    unsigned long size;
    unsigned long firstFreeStart;
} dPartition;

typedef struct EMB {
    unsigned long size;
    unsigned long nextStart;
} EMB;

static EMB *emb(unsigned long address)
{
    return (EMB *)address;
}

/* The address just past a block. */
static unsigned long endOf(unsigned long block)
{
    return block + emb(block)->size;
}

/* Makes the region one free block. Returns its handle, or 0 if it is too small to be of use. */
unsigned long dPartitionInit(unsigned long start, unsigned long totalSize)
{
    if (totalSize <= sizeof(dPartition) + sizeof(EMB))
        return 0;
    dPartition *partition = (dPartition *)start;
    unsigned long first = start + sizeof(dPartition);
    partition->size = totalSize;
    partition->firstFreeStart = first;
    emb(first)->size = totalSize - sizeof(dPartition);
    emb(first)->nextStart = END;
    return start;
}

/* Cuts a block from the low end of the first hole that is large enough. Returns its payload, or 0. */
unsigned long dPartitionAllocFirstFit(unsigned long dp, unsigned long size)
{
    dPartition *partition = (dPartition *)dp;
    /* This also keeps the rounding below from wrapping round to a small number. */
    if (size == 0 || size > partition->size)
        return 0;
    unsigned long needed = (size + ALIGN - 1) / ALIGN * ALIGN + HEADER;

    /* The word that points at the hole: in the handle at first, then in the hole before. */
    unsigned long *link = &partition->firstFreeStart;
    while (*link != END && emb(*link)->size < needed)
        link = &emb(*link)->nextStart;
    unsigned long block = *link;
    if (block == END)
        return 0;

    unsigned long left = emb(block)->size - needed;
    if (left > sizeof(EMB)) {
        unsigned long rest = block + needed;
        emb(rest)->size = left;
        emb(rest)->nextStart = emb(block)->nextStart;
        emb(block)->size = needed;
        *link = rest;
    } else {
        /* What is left could never be used, so the whole hole goes. */
        *link = emb(block)->nextStart;
    }
    return block + HEADER;
}

/* Joins a free block with the next one in the chain, if they touch. */
static void mergeWithNext(unsigned long block)
{
    unsigned long next = emb(block)->nextStart;
    if (endOf(block) == next) {
        emb(block)->size += emb(next)->size;
        emb(block)->nextStart = emb(next)->nextStart;
    }
}

/* Gives a block back, merged with its free neighbours. Returns 1, or 0 if it cannot be a used block. */
unsigned long dPartitionFreeFirstFit(unsigned long dp, unsigned long start)
{
    dPartition *partition = (dPartition *)dp;
    unsigned long block = start - HEADER;
    if (block < dp + sizeof(dPartition) || block >= dp + partition->size)
        return 0;

    unsigned long before = 0;
    unsigned long after = partition->firstFreeStart;
    while (after != END && after <= block) {
        before = after;
        after = emb(after)->nextStart;
    }
    if (before && block < endOf(before))
        return 0; /* it is free already */

    emb(block)->nextStart = after;
    mergeWithNext(block);
    if (before) {
        emb(before)->nextStart = block;
        mergeWithNext(before);
    } else {
        partition->firstFreeStart = block;
    }
    return 1;
}

/* To try another fit, write it beside first fit and call it from here. */
unsigned long dPartitionAlloc(unsigned long dp, unsigned long size)
{
    return dPartitionAllocFirstFit(dp, size);
}

unsigned long dPartitionFree(unsigned long dp, unsigned long start)
{
    return dPartitionFreeFirstFit(dp, start);
}

/* Prints the handle and the chain. */
void dPartitionWalkByAddr(unsigned long dp)
{
    dPartition *partition = (dPartition *)dp;
    myPrintk("dPartition(start=0x%x, size=0x%x, firstFreeStart=0x%x)\n", dp, partition->size, partition->firstFreeStart);
    for (unsigned long hole = partition->firstFreeStart; hole != END; hole = emb(hole)->nextStart)
        myPrintk("EMB(start=0x%x, size=0x%x, nextStart=0x%x)\n", hole, emb(hole)->size, emb(hole)->nextStart);
}
