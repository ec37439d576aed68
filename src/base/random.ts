/** A seeded generator (SplitMix32). Its state is one field, so a checkpoint saves it. */
export class Random {
  private state: number;

  constructor(seed = 0) {
    this.state = (seed ^ (seed / 2 ** 32)) | 0;
  }

  /** An integer from 0 to `bound - 1`. */
  below(bound: number): number {
    const fraction = bound > 2 ** 21 ? ((this.next() >>> 11) * 2 ** 32 + this.next()) / 2 ** 53 : this.next() / 2 ** 32;
    return Math.floor(fraction * bound);
  }

  private next(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return (mixed ^ (mixed >>> 15)) >>> 0;
  }
}
