/* A block is cut from the high end of a hole. The link comes before the size, and ~0 ends the chain. */
struct hole {
    unsigned long next;
    unsigned long length;
};

struct arena {
    unsigned long first;
    unsigned long total;
};

#define NONE 0xFFFFFFFF
#define HEADER 8

unsigned long dPartitionInit(unsigned long start, unsigned long totalSize)
{
    struct arena *arena = (struct arena *)start;
    struct hole *hole = (struct hole *)(arena + 1);
    if (totalSize <= sizeof(struct arena) + HEADER)
        return 0;
    arena->total = totalSize;
    arena->first = (unsigned long)hole;
    hole->next = NONE;
    hole->length = totalSize / 4 * 4 - sizeof(struct arena);
    return start;
}

unsigned long dPartitionAlloc(unsigned long dp, unsigned long size)
{
    unsigned long *link = &((struct arena *)dp)->first;
    unsigned long wanted = size + HEADER;
    if (wanted % 4 != 0) {
        wanted += 4 - wanted % 4;
    }
    while (*link != NONE) {
        struct hole *hole = (struct hole *)*link;
        if (hole->length >= wanted + HEADER) {
            hole->length -= wanted;
            struct hole *cut = (struct hole *)(*link + hole->length);
            cut->length = wanted;
            return (unsigned long)cut + HEADER;
        }
        if (hole->length >= wanted) {
            *link = hole->next;
            return (unsigned long)hole + HEADER;
        }
        link = &hole->next;
    }
    return 0;
}

static void sweep(struct arena *arena)
{
    unsigned long at = arena->first;
    while (at != NONE) {
        struct hole *hole = (struct hole *)at;
        if (at + hole->length == hole->next) {
            struct hole *following = (struct hole *)hole->next;
            hole->length += following->length;
            hole->next = following->next;
        } else {
            at = hole->next;
        }
    }
}

unsigned long dPartitionFree(unsigned long dp, unsigned long start)
{
    struct arena *arena = (struct arena *)dp;
    unsigned long at = start - HEADER;
    unsigned long *link = &arena->first;
    while (*link < at) {
        link = &((struct hole *)*link)->next;
    }
    ((struct hole *)at)->next = *link;
    *link = at;
    sweep(arena);
    return 0;
}
