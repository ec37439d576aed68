/* The loop of lab-loop.mjs, with the numbers of a lab's random(). */
#include <stdio.h>

#include "emb-chain.h"

static uint32_t state;

static uint32_t below(uint32_t bound) {
  state += 0x9e3779b9;
  uint32_t mixed = (state ^ state >> 16) * 0x21f0aaad;
  mixed = (mixed ^ mixed >> 15) * 0x735a2d97;
  return (uint64_t)(mixed ^ mixed >> 15) * bound >> 32;
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  long rounds = atol(argv[1]), live = atol(argv[2]);
  uint32_t *blocks = calloc(live, sizeof *blocks);
  format();
  for (long slot = 0; slot < live; slot++) blocks[slot] = allocate(8);
  visited = 0;
  for (long round = 0; round < rounds; round++) {
    uint32_t slot = below(live);
    release(blocks[slot]);
    blocks[slot] = allocate(1 + below(256));
  }
  printf("{\"visited\":%ld}\n", visited);
  return 0;
}
