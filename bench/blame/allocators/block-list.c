/* One list holds every block, used or not, in address order. Holes are merged only when a request passes them. */
typedef struct Node {
    unsigned long size;
    struct Node *next;
    int used;
} Node;

typedef struct Region {
    unsigned long size;
    Node *first;
} Region;

unsigned long dPartitionInit(unsigned long start, unsigned long totalSize)
{
    if (totalSize <= sizeof(Region) + sizeof(Node))
        return 0;
    Region *region = (Region *)start;
    Node *node = (Node *)(start + sizeof(Region));
    region->size = totalSize;
    region->first = node;
    node->size = totalSize - sizeof(Region) - sizeof(Node);
    node->next = 0;
    node->used = 0;
    return start;
}

static void absorb(Node *node)
{
    Node *next = node->next;
    while (next != 0 && next->used == 0) {
        node->size += sizeof(Node) + next->size;
        next = next->next;
    }
    node->next = next;
}

static void split(Node *node, unsigned long size)
{
    Node *rest = (Node *)((char *)node + sizeof(Node) + size);
    rest->size = node->size - size - sizeof(Node);
    rest->used = 0;
    rest->next = node->next;
    node->next = rest;
    node->size = size;
}

unsigned long dPartitionAlloc(unsigned long dp, unsigned long size)
{
    unsigned long rounded = (size + 3) / 4 * 4;
    for (Node *node = ((Region *)dp)->first; node != 0; node = node->next) {
        if (node->used != 0)
            continue;
        absorb(node);
        if (node->size < rounded)
            continue;
        if (node->size > rounded + sizeof(Node)) {
            split(node, rounded);
        }
        node->used = 1;
        return (unsigned long)node + sizeof(Node);
    }
    return 0;
}

unsigned long dPartitionFree(unsigned long dp, unsigned long start)
{
    Node *node = (Node *)(start - sizeof(Node));
    node->used = 0;
    return 1;
}
