/* A first-fit EMB chain with the dPartition's layout. It checks nothing. */
#include <stdint.h>
#include <stdlib.h>

enum { HEAP_BYTES = 128 << 20, EMB_BYTES = 8, HEADER_BYTES = 4 };

/* Addresses are offsets into the heap. The handle, at 0, serves as the EMB before the first. */
static char *heap;
#define SIZE(emb) (*(uint32_t *)(heap + (emb)))
#define NEXT(emb) (*(uint32_t *)(heap + (emb) + 4))

static uint32_t high_water;
static long visited;

static uint32_t allocate(uint32_t size) {
  uint32_t needed = ((size + 7) & ~7u) + HEADER_BYTES;
  for (uint32_t before = 0, hole = NEXT(0); hole; before = hole, hole = NEXT(hole)) {
    visited++;
    if (SIZE(hole) < needed) continue;
    if (SIZE(hole) - needed > EMB_BYTES) {
      SIZE(hole + needed) = SIZE(hole) - needed;
      NEXT(hole + needed) = NEXT(hole);
      NEXT(before) = hole + needed;
      SIZE(hole) = needed;
    } else {
      NEXT(before) = NEXT(hole);
    }
    if (hole + SIZE(hole) > high_water) high_water = hole + SIZE(hole);
    return hole + HEADER_BYTES;
  }
  return 0;
}

static void release(uint32_t address) {
  uint32_t block = address - HEADER_BYTES, before = 0, after = NEXT(0);
  for (; after && after < block; before = after, after = NEXT(after)) visited++;
  NEXT(block) = after;
  NEXT(before) = block;
  if (block + SIZE(block) == after) {
    SIZE(block) += SIZE(after);
    NEXT(block) = NEXT(after);
  }
  if (before && before + SIZE(before) == block) {
    SIZE(before) += SIZE(block);
    NEXT(before) = NEXT(block);
  }
}

static void format(void) {
  heap = calloc(HEAP_BYTES, 1);
  NEXT(0) = EMB_BYTES;
  SIZE(EMB_BYTES) = HEAP_BYTES - EMB_BYTES;
}
