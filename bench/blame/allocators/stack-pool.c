/* Fixed blocks, each with a header of one word that is its link. The block that was freed last is taken first. */
typedef struct eFPartition {
    unsigned long totalN;
    unsigned long perSize;
    unsigned long firstFree;
} eFPartition;

typedef struct EEB {
    unsigned long next_start;
} EEB;

#define HANDLE 12
#define HEADER 4

unsigned long eFPartitionTotalSize(unsigned long perSize, unsigned long n)
{
    unsigned long rounded = (perSize + 7) & ~7;
    return HANDLE + n * (rounded + HEADER);
}

unsigned long eFPartitionInit(unsigned long start, unsigned long perSize, unsigned long n)
{
    eFPartition *pool = (eFPartition *)start;
    unsigned long stride = ((perSize + 7) & ~7) + HEADER;
    unsigned long block = start + HANDLE;
    unsigned long i;
    pool->totalN = n;
    pool->perSize = stride;
    pool->firstFree = block;
    for (i = 0; i < n; i++) {
        if (i == n - 1) {
            ((EEB *)block)->next_start = 0;
        } else {
            ((EEB *)block)->next_start = block + stride;
        }
        block += stride;
    }
    return start;
}

unsigned long eFPartitionAlloc(unsigned long handle)
{
    eFPartition *pool = (eFPartition *)handle;
    unsigned long block = pool->firstFree;
    if (block == 0)
        return 0;
    pool->firstFree = ((EEB *)block)->next_start;
    return block + HEADER;
}

unsigned long eFPartitionFree(unsigned long handle, unsigned long start)
{
    eFPartition *pool = (eFPartition *)handle;
    unsigned long block = start - HEADER;
    ((EEB *)block)->next_start = pool->firstFree;
    pool->firstFree = block;
    return 1;
}
