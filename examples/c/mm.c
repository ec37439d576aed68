/*
 * mm.c: malloc, free and realloc with boundary tags, for the CS:APP malloc lab.
 *
 * Press F5 to run it, and Step Into a call to walk through it. Save the file to have it checked.
 *
 * Each block begins and ends with a tag: its size in bytes, with the lowest bit set while it is in use.
 * The tag at the end lets a block find the one before it. Free blocks are also linked in a list.
 *
 *   used   | tag | payload ...              | tag |
 *   free   | tag | next | prev | ...        | tag |
 *
 * The heap begins and ends with a tag that says "in use", so no merge runs over its edge.
 *
 *   | edge | block | block | ... | edge |
 *
 * Things to try: best fit, a list for each class of sizes, no end tag in used blocks.
 */
#include <stddef.h>
#include <string.h>

#include "memlib.h"
#include "mm.h"

#define ALIGNMENT 8
#define USED 1
/* The heap grows by at least this many bytes. */
#define CHUNK 512

typedef size_t Tag;

typedef struct Block {
    Tag tag;
    struct Block *next; /* These two exist only while the block is free. */
    struct Block *prev;
} Block;

#define SMALLEST_BLOCK (sizeof(Block) + sizeof(Tag))

static Block *free_list;

static size_t size_of(Block *block) {
    return block->tag & ~(Tag)(ALIGNMENT - 1);
}

static Block *block_at(Block *block, size_t offset) {
    return (Block *)((char *)block + offset);
}

static void *payload_of(Block *block) {
    return (char *)block + sizeof(Tag);
}

static Block *block_of(void *payload) {
    return (Block *)((char *)payload - sizeof(Tag));
}

/* The size of the block that a payload of `size` bytes needs. */
static size_t block_size_for(size_t size) {
    size_t needed = (size + 2 * sizeof(Tag) + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    return needed < SMALLEST_BLOCK ? SMALLEST_BLOCK : needed;
}

static void set_tags(Block *block, size_t size, int used) {
    Tag *end_tag = (Tag *)block_at(block, size) - 1;
    block->tag = size | used;
    *end_tag = size | used;
}

static void link_block(Block *block) {
    block->next = free_list;
    block->prev = NULL;
    if (free_list != NULL)
        free_list->prev = block;
    free_list = block;
}

static void unlink_block(Block *block) {
    if (block->prev != NULL)
        block->prev->next = block->next;
    else
        free_list = block->next;
    if (block->next != NULL)
        block->next->prev = block->prev;
}

/* Makes `size` bytes at `block` free, merged with whichever neighbours are free. Returns the merged block. */
static Block *release(Block *block, size_t size) {
    Block *after = block_at(block, size);
    Tag tag_before = *((Tag *)block - 1);
    if (!(after->tag & USED)) {
        unlink_block(after);
        size += size_of(after);
    }
    if (!(tag_before & USED)) {
        block = (Block *)((char *)block - tag_before);
        unlink_block(block);
        size += tag_before;
    }
    set_tags(block, size, 0);
    link_block(block);
    return block;
}

/* Of `size` bytes at `block`, keeps `needed` in use. The rest is released, if it is enough for a block. */
static void take(Block *block, size_t size, size_t needed) {
    if (size - needed < SMALLEST_BLOCK) {
        set_tags(block, size, USED);
        return;
    }
    set_tags(block, needed, USED);
    release(block_at(block, needed), size - needed);
}

/* Adds a free block of at least `size` bytes at the end of the heap. Returns NULL if there is no more memory. */
static Block *grow_heap(size_t size) {
    if (size < CHUNK)
        size = CHUNK;
    void *old_end = mem_sbrk(size);
    if (old_end == (void *)-1)
        return NULL;
    Block *block = block_of(old_end); /* It begins on the old edge. */
    block_at(block, size)->tag = USED;
    return release(block, size);
}

static Block *first_fit(size_t needed) {
    for (Block *block = free_list; block != NULL; block = block->next) {
        if (size_of(block) >= needed)
            return block;
    }
    return NULL;
}

/* Sets up an empty heap. The driver calls it before each trace. Returns 0, or -1 if there is no memory. */
int mm_init(void) {
    Tag *edges = mem_sbrk(2 * sizeof(Tag));
    if (edges == (void *)-1)
        return -1;
    edges[0] = USED;
    edges[1] = USED;
    free_list = NULL;
    return 0;
}

/* Returns `size` bytes at a multiple of ALIGNMENT, or NULL. */
void *mm_malloc(size_t size) {
    if (size == 0 || size > (size_t)-1 / 4)
        return NULL;
    size_t needed = block_size_for(size);
    Block *block = first_fit(needed);
    if (block == NULL)
        block = grow_heap(needed);
    if (block == NULL)
        return NULL;
    unlink_block(block);
    take(block, size_of(block), needed);
    return payload_of(block);
}

void mm_free(void *payload) {
    if (payload == NULL)
        return;
    Block *block = block_of(payload);
    release(block, size_of(block));
}

/* Changes a block's size and keeps its bytes. It stays in place if it can. On failure the old block is untouched. */
void *mm_realloc(void *payload, size_t size) {
    if (payload == NULL)
        return mm_malloc(size);
    if (size == 0) {
        mm_free(payload);
        return NULL;
    }
    if (size > (size_t)-1 / 4)
        return NULL;
    size_t needed = block_size_for(size);
    Block *block = block_of(payload);
    size_t old_size = size_of(block);
    if (needed <= old_size) {
        take(block, old_size, needed);
        return payload;
    }
    Block *after = block_at(block, old_size);
    if (!(after->tag & USED) && old_size + size_of(after) >= needed) {
        unlink_block(after);
        take(block, old_size + size_of(after), needed);
        return payload;
    }
    void *moved = mm_malloc(size);
    if (moved == NULL)
        return NULL;
    memcpy(moved, payload, old_size - 2 * sizeof(Tag));
    mm_free(payload);
    return moved;
}
