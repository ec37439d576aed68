/* Fixed blocks after a table of flags, one byte for each. There is no chain. */
struct pool {
    unsigned long count;
    unsigned long stride;
    unsigned long blocks;
    unsigned char taken[];
};

static unsigned long roundUp(unsigned long size)
{
    return (size + 3) / 4 * 4;
}

unsigned long eFPartitionTotalSize(unsigned long perSize, unsigned long n)
{
    return sizeof(struct pool) + roundUp(n) + roundUp(perSize) * n;
}

unsigned long eFPartitionInit(unsigned long start, unsigned long perSize, unsigned long n)
{
    struct pool *pool = (struct pool *)start;
    pool->count = n;
    pool->stride = roundUp(perSize);
    pool->blocks = start + sizeof(struct pool) + roundUp(n);
    for (unsigned long i = 0; i < n; i++) {
        pool->taken[i] = 0;
    }
    return start;
}

unsigned long eFPartitionAlloc(unsigned long handle)
{
    struct pool *pool = (struct pool *)handle;
    unsigned long index = 0;
    while (index < pool->count && pool->taken[index] != 0) {
        index += 1;
    }
    if (index == pool->count)
        return 0;
    pool->taken[index] = 1;
    return pool->blocks + index * pool->stride;
}

unsigned long eFPartitionFree(unsigned long handle, unsigned long start)
{
    struct pool *pool = (struct pool *)handle;
    unsigned long index = (start - pool->blocks) / pool->stride;
    pool->taken[index] = 0;
    return 1;
}
