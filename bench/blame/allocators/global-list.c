/* Next fit over a sorted, doubly linked list of holes. The list's head and the rover are global variables. */
typedef struct Gap {
    unsigned long bytes;
    struct Gap *lower;
    struct Gap *higher;
} Gap;

#define HEADER 4

static Gap *head;
static Gap *rover;

static void drop(Gap *gap)
{
    if (gap->lower != 0) {
        gap->lower->higher = gap->higher;
    } else {
        head = gap->higher;
    }
    if (gap->higher != 0) {
        gap->higher->lower = gap->lower;
    }
    rover = head;
}

static void insert(Gap *gap, Gap *lower, Gap *higher)
{
    gap->lower = lower;
    gap->higher = higher;
    if (higher != 0) {
        higher->lower = gap;
    }
    if (lower != 0) {
        lower->higher = gap;
    } else {
        head = gap;
    }
    rover = gap;
}

static Gap *search(Gap *from, unsigned long bytes)
{
    while (from != 0 && from->bytes < bytes) {
        from = from->higher;
    }
    return from;
}

unsigned long dPartitionInit(unsigned long start, unsigned long totalSize)
{
    if (totalSize < sizeof(Gap))
        return 0;
    ((Gap *)start)->bytes = totalSize;
    insert((Gap *)start, 0, 0);
    return start;
}

unsigned long dPartitionAlloc(unsigned long dp, unsigned long size)
{
    unsigned long bytes = (size + 7) / 8 * 8 + HEADER;
    Gap *gap = search(rover, bytes);
    if (gap == 0) {
        gap = search(head, bytes);
    }
    if (gap == 0 || size == 0)
        return 0;
    if (gap->bytes - bytes >= sizeof(Gap)) {
        Gap *rest = (Gap *)((char *)gap + bytes);
        rest->bytes = gap->bytes - bytes;
        insert(rest, gap->lower, gap->higher);
        gap->bytes = bytes;
    } else {
        drop(gap);
    }
    return (unsigned long)gap + HEADER;
}

unsigned long dPartitionFree(unsigned long dp, unsigned long start)
{
    Gap *gap = (Gap *)(start - HEADER);
    Gap *lower = 0;
    Gap *higher = head;
    while (higher != 0 && higher < gap) {
        lower = higher;
        higher = higher->higher;
    }
    insert(gap, lower, higher);
    if ((char *)gap + gap->bytes == (char *)higher) {
        gap->bytes += higher->bytes;
        drop(higher);
    }
    if (lower != 0 && (char *)lower + lower->bytes == (char *)gap) {
        lower->bytes += gap->bytes;
        drop(gap);
    }
    return 1;
}
