/** The calls that have not returned yet. WebAssembly's own stack cannot be looked at, so the hooks keep this one. */
import { LIMITS } from '../../base/limits';
import { SAVE, type Saveable, type Saved } from '../../machine/checkpoint';
import type { Address } from '../../machine/memory';
import { fillWords } from './fill';
import { STACK_BYTES } from './layout';

export class Activation {
  /** The instruction that it has reached. */
  at = 0;
  base = 0;
  /** Counts the activations of one call from outside, so that it is the same in a replay. */
  serial = 0;
  /** The key of its present line; 0 before the first. */
  line = 0;
  /** How many lines it has begun. */
  lines = 0;
  /** Whether it has begun a line since it last passed the head of a loop. */
  hasMoved = true;
  linesSinceCall = Infinity;
}

export class CallStack implements Saveable {
  readonly bottom: Address;
  depth = 0;
  top = new Activation();
  /** The first stands for whoever calls the code. The objects are reused, because one call from outside needs many. */
  private readonly activations = [this.top];
  private serials = 0;
  /** 1 for each byte of the stack that its function has written. */
  private readonly written = new Uint8Array(STACK_BYTES);
  private readonly writtenWords = new Int32Array(this.written.buffer);

  constructor(readonly end: Address) {
    this.bottom = end - STACK_BYTES;
    this.top.base = end;
  }

  /** Innermost first. */
  get all(): Activation[] {
    return this.activations.slice(1, this.depth + 1).reverse();
  }

  clear(): void {
    this.serials = 0;
    this.moveTo(0);
  }

  /** False if calls nest too deeply. */
  push(at: Address): boolean {
    if (this.depth === LIMITS.cCallDepth) return false;
    const { base } = this.top;
    this.moveTo(this.depth + 1);
    const { top } = this;
    top.at = at;
    top.base = base;
    top.serial = ++this.serials;
    top.line = top.lines = 0;
    top.hasMoved = true;
    top.linesSinceCall = Infinity;
    return true;
  }

  pop(): void {
    this.moveTo(this.depth - 1);
    this.top.linesSinceCall = 0;
  }

  openFrame(base: Address, top: Address): void {
    this.top.base = base;
    fillWords(this.writtenWords, 0, base - this.bottom, top - this.bottom);
  }

  markWritten(address: Address, length: number): void {
    const start = address - this.bottom;
    if (length > 16) this.written.fill(1, start, start + length);
    else for (let offset = 0; offset < length; offset++) this.written[start + offset] = 1;
  }

  isUnset(address: Address, length: number): boolean {
    if (address < this.top.base || address + length > this.end || length === 0) return false;
    for (let offset = 0; offset < length; offset++) if (this.written[address - this.bottom + offset]) return false;
    return true;
  }

  [SAVE](): Saved {
    const { depth, serials } = this;
    const from = Math.max(0, this.top.base - this.bottom);
    const written = this.written.slice(from);
    const copies = this.activations.slice(0, depth + 1).map((each) => Object.assign(new Activation(), each));
    const restore = (): void => {
      copies.forEach((copy, index) => Object.assign(this.activations[index] ?? {}, copy));
      this.written.set(written, from);
      this.serials = serials;
      this.moveTo(depth);
    };
    return { bytes: written.length + 64 * copies.length, restore };
  }

  private moveTo(depth: number): void {
    this.depth = depth;
    this.top = this.activations[depth] ??= new Activation();
  }
}
