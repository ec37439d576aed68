/** The labs that are checked from source, each with the functions that mark a C file as a solution of it. */
export const SOURCE_MARKS: Readonly<Record<string, readonly string[]>> = {
  partitions: ['dPartitionInit', 'dPartitionAlloc', 'dPartitionAllocFirstFit', 'eFPartitionInit', 'eFPartitionAlloc'],
  malloc: ['mm_init'],
  coremap: ['lmalloc'],
};
