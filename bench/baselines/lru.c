/* LRU with a hash table and a linked list. Usage: lru addresses|pages FRAMES FILE */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { BUCKET_BITS = 10, PAGE_BITS = 12 };

struct frame {
  uint64_t page;
  int dirty;
  struct frame *older, *newer, *same_bucket;
};

static struct frame *frames, *buckets[1 << BUCKET_BITS];
/* The list is a ring through this: its `newer` is the least recently used. */
static struct frame ends = {0, 0, &ends, &ends, NULL};
static long capacity, used, references, faults, writes;

static struct frame **link_to(uint64_t page) {
  struct frame **link = &buckets[page * 0x9e3779b97f4a7c15u >> (64 - BUCKET_BITS)];
  while (*link && (*link)->page != page) link = &(*link)->same_bucket;
  return link;
}

static void leave_list(struct frame *frame) {
  frame->older->newer = frame->newer;
  frame->newer->older = frame->older;
}

static struct frame *load(uint64_t page) {
  struct frame *frame = used < capacity ? &frames[used++] : NULL;
  if (!frame) {
    leave_list(frame = ends.newer);
    *link_to(frame->page) = frame->same_bucket;
    writes += frame->dirty;
  }
  *frame = (struct frame){.page = page};
  faults++;
  return *link_to(page) = frame;
}

static void reference(uint64_t page, int write) {
  struct frame *frame = *link_to(page);
  if (frame) leave_list(frame);
  else frame = load(page);
  frame->dirty |= write;
  frame->older = ends.older;
  frame->newer = &ends;
  ends.older = ends.older->newer = frame;
  references++;
}

int main(int argc, char **argv) {
  FILE *trace = argc == 4 ? fopen(argv[3], "r") : NULL;
  if (!trace) return 2;
  int addresses = argv[1][0] == 'a';
  capacity = atol(argv[2]);
  frames = calloc(capacity, sizeof *frames);

  char line[64], *rest;
  while (fgets(line, sizeof line, trace)) {
    uint64_t number = strtoull(line, &rest, addresses ? 16 : 10);
    reference(addresses ? number >> PAGE_BITS : number, addresses && rest[1] == 'W');
  }
  printf("{\"references\":%ld,\"faults\":%ld,\"writes\":%ld}\n", references, faults, writes);
  return 0;
}
