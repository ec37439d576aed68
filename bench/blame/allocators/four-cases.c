/* First fit with casts and two walking pointers. A size leaves out the header of 8 bytes. A free has four cases. */
typedef struct dPartition {
    unsigned long size;
    unsigned long firstFreeStart;
} dPartition;

typedef struct EMB {
    unsigned long size;
    unsigned long nextStart;
} EMB;

#define HANDLE 8
#define HEADER 8

unsigned long dPartitionInit(unsigned long start, unsigned long totalSize)
{
    if (totalSize < HANDLE + HEADER + 4)
        return 0;
    ((dPartition *)start)->size = totalSize;
    ((dPartition *)start)->firstFreeStart = start + HANDLE;
    EMB *first = (EMB *)(start + HANDLE);
    first->size = totalSize - HANDLE - HEADER;
    first->nextStart = 0;
    return start;
}

unsigned long dPartitionAlloc(unsigned long dp, unsigned long size)
{
    unsigned long pre = 0;
    unsigned long cur = ((dPartition *)dp)->firstFreeStart;
    unsigned long next;
    size = (size + 3) & ~3;
    while (cur != 0) {
        if (((EMB *)cur)->size >= size)
            break;
        pre = cur;
        cur = ((EMB *)cur)->nextStart;
    }
    if (cur == 0)
        return 0;
    if (((EMB *)cur)->size > size + HEADER) {
        next = cur + HEADER + size;
        ((EMB *)next)->size = ((EMB *)cur)->size - size - HEADER;
        ((EMB *)next)->nextStart = ((EMB *)cur)->nextStart;
        ((EMB *)cur)->size = size;
    } else {
        next = ((EMB *)cur)->nextStart;
    }
    if (pre == 0) {
        ((dPartition *)dp)->firstFreeStart = next;
    } else {
        ((EMB *)pre)->nextStart = next;
    }
    return cur + HEADER;
}

unsigned long dPartitionFree(unsigned long dp, unsigned long start)
{
    dPartition *handle = (dPartition *)dp;
    EMB *block = (EMB *)(start - HEADER);
    EMB *left = 0;
    EMB *right = (EMB *)handle->firstFreeStart;
    while (right != 0 && right < block) {
        left = right;
        right = (EMB *)right->nextStart;
    }
    int joinsLeft = left != 0 && (unsigned long)left + HEADER + left->size == (unsigned long)block;
    int joinsRight = start + block->size == (unsigned long)right;
    if (joinsLeft && joinsRight) {
        left->size += HEADER + block->size + HEADER + right->size;
        left->nextStart = right->nextStart;
        return 1;
    }
    if (joinsLeft) {
        left->size += block->size + HEADER;
        return 1;
    }
    if (joinsRight) {
        block->size += right->size + HEADER;
        block->nextStart = right->nextStart;
    } else {
        block->nextStart = (unsigned long)right;
    }
    if (left != 0) {
        left->nextStart = (unsigned long)block;
    } else {
        handle->firstFreeStart = (unsigned long)block;
    }
    return 1;
}
