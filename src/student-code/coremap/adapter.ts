/** A few lines of C, in a file beside an allocator, that say how to call it. */
export function adapterPath(source: string): string {
  return source.replace(/(\.[^.\\/]*)?$/, '.adapter.h');
}
