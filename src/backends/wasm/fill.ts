/** Fills a frame, whose ends are multiples of 4. For so few bytes, a loop is faster than `fill`. */
export function fillWords(words: Int32Array, byte: number, start: number, end: number): void {
  const word = Math.imul(byte, 0x01010101);
  for (let index = start >>> 2; index < end >>> 2; index++) words[index] = word;
}
