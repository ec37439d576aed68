/* Fixed blocks in a queue: taken from the head, returned at the tail. Init builds it by freeing each block. */
typedef struct Slot {
    struct Slot *next;
} Slot;

typedef struct Queue {
    unsigned long width;
    Slot *head;
    Slot *tail;
} Queue;

static unsigned long widthOf(unsigned long perSize)
{
    return (perSize + 7) >> 3 << 3;
}

unsigned long eFPartitionTotalSize(unsigned long perSize, unsigned long n)
{
    return n * widthOf(perSize) + sizeof(Queue);
}

unsigned long eFPartitionFree(unsigned long handle, unsigned long start)
{
    Queue *queue = (Queue *)handle;
    Slot *slot = (Slot *)start;
    slot->next = 0;
    if (queue->head == 0) {
        queue->head = slot;
    } else {
        queue->tail->next = slot;
    }
    queue->tail = slot;
    return 1;
}

unsigned long eFPartitionInit(unsigned long start, unsigned long perSize, unsigned long n)
{
    Queue *queue = (Queue *)start;
    unsigned long first = start + sizeof(Queue);
    queue->width = widthOf(perSize);
    queue->head = 0;
    unsigned long end = first + n * queue->width;
    for (unsigned long at = first; at < end; at += queue->width) {
        eFPartitionFree(start, at);
    }
    return start;
}

unsigned long eFPartitionAlloc(unsigned long handle)
{
    Queue *queue = (Queue *)handle;
    Slot *slot = queue->head;
    if (slot != 0) {
        queue->head = slot->next;
    }
    return (unsigned long)slot;
}
