/* Best fit over a chain in no order. A used block keeps one word, and its size counts that word. */
typedef unsigned long word;

typedef struct Chunk {
    word size;
    struct Chunk *next;
} Chunk;

typedef struct Zone {
    word bytes;
    word calls;
    Chunk *chain;
} Zone;

#define HEADER 4

static void unchain(Zone *zone, Chunk *chunk)
{
    if (zone->chain == chunk) {
        zone->chain = chunk->next;
        return;
    }
    Chunk *walker = zone->chain;
    while (walker->next != chunk) {
        walker = walker->next;
    }
    walker->next = chunk->next;
}

static void enchain(Zone *zone, word address, word size)
{
    Chunk *chunk = (Chunk *)address;
    chunk->size = size;
    chunk->next = zone->chain;
    zone->chain = chunk;
}

word dPartitionInit(word start, word totalSize)
{
    Zone *zone = (Zone *)start;
    if (totalSize < sizeof(Zone) + sizeof(Chunk))
        return 0;
    zone->bytes = totalSize;
    zone->calls = 0;
    zone->chain = 0;
    enchain(zone, start + sizeof(Zone), totalSize - sizeof(Zone));
    return start;
}

word dPartitionAlloc(word dp, word size)
{
    Zone *zone = (Zone *)dp;
    word need = (size + 3) / 4 * 4 + HEADER;
    Chunk *best = 0;
    if (size == 0)
        return 0;
    for (Chunk *chunk = zone->chain; chunk != 0; chunk = chunk->next) {
        if (chunk->size >= need && (best == 0 || chunk->size < best->size)) {
            best = chunk;
        }
    }
    if (best == 0)
        return 0;
    unchain(zone, best);
    word spare = best->size - need;
    if (spare >= sizeof(Chunk)) {
        enchain(zone, (word)best + need, spare);
        best->size = need;
    }
    return (word)best + HEADER;
}

word dPartitionFree(word dp, word start)
{
    Zone *zone = (Zone *)dp;
    word low = start - HEADER;
    word high = low + ((Chunk *)low)->size;
    Chunk *below = 0;
    Chunk *above = 0;
    for (Chunk *chunk = zone->chain; chunk != 0; chunk = chunk->next) {
        if ((word)chunk + chunk->size == low) {
            below = chunk;
        }
        if ((word)chunk == high) {
            above = chunk;
        }
    }
    if (above != 0) {
        high += above->size;
        unchain(zone, above);
    }
    if (below != 0) {
        low = (word)below;
        unchain(zone, below);
    }
    enchain(zone, low, high - low);
    return 1;
}
