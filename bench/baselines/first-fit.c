/* Replays a malloc trace. */
#include <stdio.h>

#include "emb-chain.h"

int main(int argc, char **argv) {
  FILE *trace = argc == 2 ? fopen(argv[1], "r") : NULL;
  long ids, operations, failed = 0, live = 0, peak = 0;
  if (!trace || fscanf(trace, "%*d %ld %ld %*d ", &ids, &operations) != 2) return 2;
  struct { uint32_t address, size; } *blocks = calloc(ids, sizeof *blocks);
  format();

  char line[64], *rest;
  for (long done = 0; done < operations && fgets(line, sizeof line, trace); done++) {
    long id = strtol(line + 1, &rest, 10);
    if (line[0] == 'a') {
      live += blocks[id].size = strtol(rest, NULL, 10);
      if (live > peak) peak = live;
      if (!(blocks[id].address = allocate(blocks[id].size))) failed++;
    } else {
      live -= blocks[id].size;
      if (blocks[id].address) release(blocks[id].address);
    }
  }
  printf("{\"ops\":%ld,\"failed\":%ld,\"peakLive\":%ld,\"highWater\":%u,\"visited\":%ld}\n", operations, failed, peak,
         high_water, visited);
  return 0;
}
