/* The heap: one dPartition over the memory that follows the kernel. */
#include "kernel.h"

/* Memory Lab borrows the memory from here to 0x9F000 when it calls the kernel's functions. */
#define HEAP_END 0x90000

extern char _end[]; /* set in kernel.ld */

unsigned long pMemHandler;

void pMemInit(void)
{
    unsigned long start = (unsigned long)_end;
    pMemHandler = dPartitionInit(start, HEAP_END - start);
}

unsigned long malloc(unsigned long size)
{
    return dPartitionAlloc(pMemHandler, size);
}

unsigned long free(unsigned long start)
{
    return dPartitionFree(pMemHandler, start);
}
