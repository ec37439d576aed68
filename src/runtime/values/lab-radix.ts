/**
 * How a lab's calls are shown.
 * An exercise or a translation problem that is written in decimal is also solved in decimal.
 */
export function radixOfLab(text: string): 'hex' | 'decimal' {
  const isExercise = /^[ \t]*mark\(answer\b/m.test(text);
  const isTranslation = /\b(mmuInit|segmentsInit)\(/.test(text) && !/\b(boot|malloc)\(/.test(text);
  return (isExercise || isTranslation) && !/\b0x/i.test(text) ? 'decimal' : 'hex';
}
