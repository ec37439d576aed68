/** `// @source dPartition.c` at the top of a lab names the C file that it runs on. */

/** Only this much of a lab is searched. */
export const DIRECTIVE_CHARACTERS = 2048;

/** As written, relative to the lab's folder. */
export function namedSources(text: string): string[] {
  const head = text.slice(0, DIRECTIVE_CHARACTERS);
  return [...head.matchAll(/^[ \t]*\/\/[ \t]*@source[ \t]+(.+?\.(?:c|cc|cpp|cxx))[ \t]*\r?$/gim)].map(
    ([, path = '']) => path,
  );
}
