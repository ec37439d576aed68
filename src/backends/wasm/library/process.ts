/** What the library's functions work on: the code's memory, heaps and output. It has no files and no network. */
import { SAVE, type Saveable, type Saved } from '../../../machine/checkpoint';
import type { Address } from '../../../machine/memory';
import type { Ram } from '../../../machine/ram';
import type { Site } from '../../../model/allocator-state';
import type { HeapPointers } from '../heap-pointers';
import { RAM_END } from '../layout';
import type { Monitor } from '../monitor';
import type { SourceFile } from '../source-file';
import type { LibraryHeap } from './heap';

/** What one call may print. The rest is dropped. */
const MOST_OUTPUT = 4 * 1024 * 1024;

export class Process implements Saveable {
  /** The end of the heap that `mem_sbrk` gives out. It begins at `breakStart`. */
  break: Address;
  breakLimit: Address = RAM_END;
  randomState = 1;
  private output = '';

  constructor(
    readonly file: SourceFile,
    readonly ram: Ram,
    readonly monitor: Monitor,
    readonly heap: LibraryHeap,
    readonly breakStart: Address,
    readonly pointers: HeapPointers,
  ) {
    this.break = breakStart;
  }

  /** The bytes of a pointer or a `long`. */
  get wordBytes(): number {
    return this.file.build.bits / 8;
  }

  /** The line that is calling the library. */
  get site(): Site {
    const range = this.file.lines.at(this.monitor.stack.top.at);
    return { line: range?.line ?? 0, column: 1, source: this.file.sourceOf(range?.file ?? '').file };
  }

  print(text: string): void {
    this.monitor.fuel.burn(1 + (text.length >>> 2));
    if (this.output.length < MOST_OUTPUT) this.output += text;
  }

  /** What has been printed since the last time. */
  takeOutput(): string {
    const { output } = this;
    this.output = '';
    return output;
  }

  /** `read`, `write` and `string` check an access in the same way as an access by the student's code. */
  read(pointer: number, length: number): Buffer {
    if (length === 0) return Buffer.alloc(0);
    this.monitor.fuel.burn(length >>> 10);
    return Buffer.from(this.ram.read(this.monitor.load(this.pointers.toAddress(pointer), length), length).buffer);
  }

  write(pointer: number, bytes: Uint8Array): void {
    const address = this.pointers.toAddress(pointer);
    if (bytes.length > 0) this.ram.write(this.monitor.store(address, bytes.length), bytes);
  }

  /** Up to its zero byte, or `most` bytes. */
  string(pointer: number, most = Infinity): Buffer {
    const address = this.pointers.toAddress(pointer);
    let length = 0;
    while (length < most && this.ram.read8(this.monitor.load(address + length, 1)) !== 0) length++;
    return Buffer.from(this.ram.read(address, length).buffer);
  }

  [SAVE](): Saved {
    const { break: end, breakLimit, randomState, output } = this;
    const heap = this.heap[SAVE]();
    const restore = (): void => {
      heap.restore();
      Object.assign(this, { break: end, breakLimit, randomState, output });
    };
    return { bytes: heap.bytes, restore };
  }
}

/** A function of the library. Its arguments come unsigned, as many as the code has declared. */
export type LibraryFunction = (process: Process, ...args: number[]) => number | undefined;

export type LibraryTable = Readonly<Record<string, LibraryFunction>>;
