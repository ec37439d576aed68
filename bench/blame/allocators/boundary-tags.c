/* A block has its size and a used bit at both ends. The free ones are in a doubly linked list, the newest first. */
typedef struct Block {
    unsigned long tag;
    struct Block *next;
    struct Block *prev;
} Block;

typedef struct Heap {
    unsigned long end;
    Block *head;
} Heap;

#define WORD 4
#define SMALLEST 16

static unsigned long sizeAt(unsigned long address)
{
    return *(unsigned long *)address & ~3;
}

static int isFreeAt(unsigned long address)
{
    return (*(unsigned long *)address & 1) == 0;
}

static void mark(unsigned long block, unsigned long size, int used)
{
    *(unsigned long *)block = size | used;
    *(unsigned long *)(block + size - WORD) = size | used;
}

static void push(Heap *heap, Block *block)
{
    block->prev = 0;
    block->next = heap->head;
    if (heap->head != 0) {
        heap->head->prev = block;
    }
    heap->head = block;
}

static void detach(Heap *heap, Block *block)
{
    if (block->prev != 0) {
        block->prev->next = block->next;
    } else {
        heap->head = block->next;
    }
    if (block->next != 0) {
        block->next->prev = block->prev;
    }
}

unsigned long dPartitionInit(unsigned long start, unsigned long totalSize)
{
    Heap *heap = (Heap *)start;
    unsigned long first = start + sizeof(Heap);
    if (totalSize < sizeof(Heap) + SMALLEST)
        return 0;
    heap->end = start + (totalSize & ~3);
    heap->head = 0;
    mark(first, heap->end - first, 0);
    push(heap, (Block *)first);
    return start;
}

unsigned long dPartitionAlloc(unsigned long dp, unsigned long size)
{
    Heap *heap = (Heap *)dp;
    unsigned long needed = (size + 7) / 8 * 8 + WORD + WORD;
    Block *block = heap->head;
    while (block != 0 && sizeAt((unsigned long)block) < needed) {
        block = block->next;
    }
    if (block == 0 || size == 0)
        return 0;
    unsigned long start = (unsigned long)block;
    unsigned long whole = sizeAt(start);
    detach(heap, block);
    if (whole - needed >= SMALLEST) {
        mark(start + needed, whole - needed, 0);
        push(heap, (Block *)(start + needed));
        whole = needed;
    }
    mark(start, whole, 1);
    return start + WORD;
}

unsigned long dPartitionFree(unsigned long dp, unsigned long start)
{
    Heap *heap = (Heap *)dp;
    unsigned long block = start - WORD;
    unsigned long size = sizeAt(block);
    unsigned long after = block + size;
    if (after < heap->end && isFreeAt(after)) {
        detach(heap, (Block *)after);
        size += sizeAt(after);
    }
    if (block > dp + sizeof(Heap) && isFreeAt(block - WORD)) {
        block -= sizeAt(block - WORD);
        detach(heap, (Block *)block);
        size += sizeAt(block);
    }
    mark(block, size, 0);
    push(heap, (Block *)block);
    return 1;
}
