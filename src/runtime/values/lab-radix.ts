/** How a lab's calls are shown. An exercise that is set in decimal is also solved in decimal. */
export function radixOfLab(text: string): 'hex' | 'decimal' {
  return /^[ \t]*mark\(answer\b/m.test(text) && !/\b0x/i.test(text) ? 'decimal' : 'hex';
}
