/** What the hooks do: keep the call stack, refuse bad accesses, limit how long a call runs, and tell the listeners. */
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { Address } from '../../machine/memory';
import type { Ram } from '../../machine/ram';
import type { Range } from '../../student-code/machine';
import type { Tracer } from '../../student-code/tracing';
import { CallStack } from './call-stack';
import { fillWords } from './fill';
import { Fuel } from './fuel';
import { Halt } from './halt';
import type { HeapPointers } from './heap-pointers';
import { MEMORY_BYTES, NOWHERE, NULL_END, RAM_END } from './layout';
import type { LibraryHeap } from './library/heap';
import type { Hooks } from './module/hooks';
import type { SourceFile } from './source-file';

/** Says what lies at bytes that the code must not write, or nothing if it may. */
export type WriteGuard = (address: Address, length: number) => string | undefined;

/** `line`: a line begins. `wrote`: the present line has written to memory, and is about to end or to make a call. */
export type StepListener = (kind: 'line' | 'wrote') => void;

/**
 * On the i386, a missing `return` is harmless if a call's result is still in eax. At most this many lines may follow
 * that call.
 */
const CLOSING_LINES = 2;

export class Monitor {
  readonly stack: CallStack;
  readonly fuel = new Fuel();
  tracer: Tracer | undefined = undefined;
  onStep: StepListener | undefined = undefined;
  /** Asked about every write outside the code's own variables, stack and malloc'ed blocks. */
  guard: WriteGuard | undefined = undefined;
  watch: Range | undefined = undefined;
  /** While the student's code probes for the end of RAM: as on a PC, a write beyond it is lost. */
  isProbing = false;
  stackByte = 0;
  /** Where a function last reached its end without returning a value. */
  missingReturn: Address | undefined = undefined;
  /** The last write that `onStep` has not been told about. */
  private wroteAt = 0;
  private lastLoad = 0;
  private readonly hasStandIns: boolean;
  private readonly words: Int32Array;

  constructor(
    private readonly file: SourceFile,
    private readonly ram: Ram,
    private readonly bytes: Uint8Array,
    private readonly heap: LibraryHeap,
    private readonly pointers: HeapPointers,
  ) {
    this.stack = new CallStack(file.module.stackPointer.top);
    this.words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >>> 2);
    this.hasStandIns = file.standIns.length > 0;
  }

  begin(): void {
    this.stack.clear();
    this.missingReturn = undefined;
    this.wroteAt = 0;
  }

  hooks(): Hooks {
    const { stack } = this;
    return {
      enter: (at) => {
        this.tellOfWrite();
        if (!stack.push(at)) throw new Halt({ kind: 'stack-overflow' });
        this.tracer?.enter?.(at);
      },
      frame: (base, top) => this.openFrame(base, top),
      leave: (at) => {
        this.tellOfWrite();
        this.tracer?.leave?.(at);
        stack.pop();
      },
      hasResult: (at) => this.hasResult(at),
      noResult: () => void (stack.top.linesSinceCall = Infinity),
      line: (at, key) => {
        if (key === stack.top.line) stack.top.at = at;
        else this.beginLine(at, key);
      },
      loop: (at, key) => this.goRound(at, key),
      branch: (condition, at) => (this.tracer === undefined ? condition : this.traceBranch(this.tracer, condition, at)),
      load: (address, access) => this.load(address >>> 0, access & 15, access >>> 4),
      store: (address, access) => this.store(address >>> 0, access & 15, access >>> 4),
      narrow: (pointer, at) => this.narrow(pointer, at),
      copy: (to, from, length) => this.copy(to >>> 0, from >>> 0, length >>> 0),
      fill: (to, byte, length) => this.fill(to >>> 0, byte, length >>> 0),
    };
  }

  /** Checks a read, and returns the address to read from. `at` is 0 for a read by the library. */
  load(address: Address, length: number, at = 0): Address {
    const { stack } = this;
    this.lastLoad = address;
    if (at === 0) this.fuel.burn(1);
    if (address < stack.bottom || address + length > RAM_END) {
      if (!this.exists(address, length, at, false)) return NOWHERE.read;
    }
    this.tracer?.load?.(this.moveTo(at), address, length);
    return address;
  }

  /** Checks a write, and returns the address to write to. */
  store(address: Address, length: number, at = 0): Address {
    const { stack } = this;
    const isOnStack = address >= stack.bottom && address + length <= stack.end;
    if (!isOnStack) {
      if (!this.exists(address, length, at, true)) return NOWHERE.write;
      this.requireWritable(address, length, at);
    }
    this.tracer?.store?.(this.moveTo(at), address, length);
    if (isOnStack) stack.markWritten(address, length);
    this.wroteAt = at || stack.top.at;
    this.ram.willWrite(address, length);
    return address;
  }

  copy(to: Address, from: Address, length: number): void {
    if (length === 0) return;
    this.fuel.burn(length >>> 10);
    if (this.load(from, length) === from && this.store(to, length) === to)
      this.bytes.copyWithin(to, from, from + length);
  }

  fill(to: Address, byte: number, length: number): void {
    if (length === 0) return;
    this.fuel.burn(length >>> 10);
    if (this.store(to, length) === to) this.bytes.fill(byte, to, to + length);
  }

  private narrow(pointer: bigint, at: Address): Address {
    const address = this.pointers.toAddress(Number(pointer));
    if (address >>> 0 === address) return address;
    this.moveTo(at);
    const shown = `0x${BigInt.asUintN(64, pointer).toString(16)}`;
    throw new Halt({ kind: 'abort', cause: t('it uses the address {0}, where there is no memory', shown) });
  }

  private moveTo(at: Address): Address {
    return (this.stack.top.at = at || this.stack.top.at);
  }

  private openFrame(base: Address, top: Address): void {
    const { stack, ram } = this;
    if (base < stack.bottom || top > stack.end) throw new Halt({ kind: 'stack-overflow' });
    stack.openFrame(base, top);
    // What is left on the stack would differ between a run and its replay, and would hide a local that is never set.
    const { onWrite } = ram;
    ram.onWrite = undefined;
    ram.willWrite(base, top - base);
    ram.onWrite = onWrite;
    fillWords(this.words, this.stackByte, base, top);
  }

  private beginLine(at: Address, key: number): void {
    this.tellOfWrite();
    const { top } = this.stack;
    top.at = at;
    top.line = key;
    top.lines++;
    top.hasMoved = true;
    top.linesSinceCall++;
    this.fuel.burn(1);
    this.tracer?.line?.(at);
    this.onStep?.('line');
  }

  /** A loop that lies on one line begins that line again in each round. */
  private goRound(at: Address, key: number): void {
    const { top, depth } = this.stack;
    if (key !== 0 && (key !== top.line || !top.hasMoved)) this.beginLine(at, key);
    top.hasMoved = false;
    this.fuel.goRound(depth, at);
  }

  private traceBranch(tracer: Tracer, condition: number, at: Address): number {
    return Number(tracer.branch?.(this.moveTo(at), condition !== 0) ?? condition);
  }

  private tellOfWrite(): void {
    const { wroteAt, onStep } = this;
    this.wroteAt = 0;
    if (wroteAt === 0 || onStep === undefined) return;
    const { top } = this.stack;
    const { at } = top;
    top.at = wroteAt;
    onStep('wrote');
    top.at = at;
  }

  private hasResult(at: Address): number {
    const { stack } = this;
    if (!stack.isUnset(this.lastLoad, 1)) return 1;
    if (stack.top.linesSinceCall <= CLOSING_LINES) return 0;
    this.missingReturn = at;
    return 1;
  }

  /** False if the access must be ignored. */
  private exists(address: Address, length: number, at: Address, write: boolean): boolean {
    const end = address + length;
    if (address < NULL_END)
      this.refuse(address, at, write, address === 0 ? t('that is NULL') : t('that is NULL plus {0}', address));
    if (this.isProbing && end > RAM_END) return false;
    if (end > MEMORY_BYTES) this.refuse(Math.max(address, MEMORY_BYTES), at, write, this.nothingAt(address));
    if (this.hasStandIns && address < this.stack.bottom) this.requireDefined(address);
    return true;
  }

  private nothingAt(address: Address): string {
    const isFill = this.stackByte !== 0 && address >>> 16 === this.stackByte * 0x101;
    return isFill
      ? t('there is no memory there, and the pointer looks like one that was never set')
      : t('there is no memory there');
  }

  private requireDefined(address: Address): void {
    const { name } = this.file.standIns.find(({ start, size }) => address >= start && address < start + size) ?? {};
    if (name !== undefined)
      throw new InputError(t('the code uses the variable {0}, which none of its files defines', name));
  }

  private requireWritable(address: Address, length: number, at: Address): void {
    const { watch, heap } = this;
    if (watch && address < watch.start + watch.size && watch.start < address + length) {
      this.moveTo(at);
      throw new Halt({ kind: 'watch', watched: watch.start });
    }
    if (address + length <= this.stack.bottom) return;
    const what = (heap.holds(address) ? heap.objection(address, length) : undefined) ?? this.guard?.(address, length);
    if (what !== undefined) this.refuse(address, at, true, what);
  }

  private refuse(address: Address, at: Address, write: boolean, what: string): never {
    this.moveTo(at);
    throw new Halt({ kind: 'bad-access', address, write, what });
  }
}
