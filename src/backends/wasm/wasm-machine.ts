/** Runs a student's compiled source in our own process. It answers at once, and can be checkpointed between any two hooks. */
import { byteSize } from '../../base/format';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { roundUp } from '../../kernel/core/sizes';
import { Checkpoint, SAVE, type Saveable, type Saved } from '../../machine/checkpoint';
import { type Address, PAGE_SIZE } from '../../machine/memory';
import { Ram } from '../../machine/ram';
import type { CallOptions, MemoryView, Range } from '../../student-code/machine';
import type { Ending, Failure, Outcome } from '../../student-code/outcome';
import type { CodeFrame, CodePosition } from '../../student-code/position';
import type { TraceableMachine, Tracer } from '../../student-code/tracing';
import { Halt } from './halt';
import { HeapPointers } from './heap-pointers';
import { LIBRARY_HEAP, MEMORY_BYTES, RAM_END } from './layout';
import { LibraryHeap } from './library/heap';
import { libraryImports } from './library/library';
import { Process } from './library/process';
import { TYPE } from './module/binary';
import { LISTENING } from './module/hook-module';
import { Monitor } from './monitor';
import type { SourceFile } from './source-file';

type Exported = (...args: (number | bigint)[]) => number | bigint | undefined;

const PATIENCE_MS = 4000;
const MOST_FRAMES = 16;
/** The emulated kernel's probe stops here. */
const END_OF_RAM = Object.freeze({ start: RAM_END, end: LIBRARY_HEAP.start });
const ROOM = { start: 0x200000, size: 8 * 1024 * 1024 };
const LARGEST_VARIABLES = RAM_END / 2;

export class WasmMachine implements TraceableMachine, Saveable {
  readonly ram: Ram;
  readonly monitor: Monitor;
  readonly process: Process;
  readonly room: Range;
  readonly position: CodePosition;
  /** Where the code's variables and its stack end. */
  readonly staticEnd: Address;
  private readonly functions: ReadonlyMap<Address, { run: Exported; parameters: readonly number[] }>;
  private readonly stackPointer: WebAssembly.Global;
  /** Where a call's frames begin. */
  private stackTop: number | bigint;
  private readonly quietStack: WebAssembly.Global;
  private hasListener: boolean | undefined;
  private booted: Checkpoint;

  constructor(readonly file: SourceFile) {
    const { module } = file;
    this.staticEnd = module.stackPointer.top;
    if (this.staticEnd > LARGEST_VARIABLES) {
      throw new InputError(
        t('the variables of {0} take more than {1}, which is the limit', file.path, byteSize(LARGEST_VARIABLES)),
      );
    }
    this.room = { ...ROOM, start: Math.max(ROOM.start, roundUp(this.staticEnd, PAGE_SIZE)) };
    const memory = new WebAssembly.Memory({ initial: MEMORY_BYTES / 0x10000 });
    const ram = (this.ram = new Ram(MEMORY_BYTES, [END_OF_RAM], memory.buffer));
    const heap = new LibraryHeap(this.staticEnd);
    const pointers = new HeapPointers(this.room.start, file.build.hasHighHeap ?? false);
    const monitor = (this.monitor = new Monitor(file, ram, new Uint8Array(memory.buffer), heap, pointers));
    this.process = new Process(file, ram, monitor, heap, this.room.start, pointers);
    const imports = { machine: { memory }, hooks: { ...monitor.hooks() }, library: libraryImports(this.process) };
    const { exports } = new WebAssembly.Instance(file.executable, imports);
    this.functions = new Map(
      module.functions.map(({ index, address }) => [
        address,
        { run: exports[index] as Exported, parameters: module.signatureOf(index).parameters },
      ]),
    );
    this.stackPointer = exports.stackPointer as WebAssembly.Global;
    this.quietStack = exports.quietStack as WebAssembly.Global;
    this.stackTop = this.stackPointer.value as number | bigint;
    const seenByCode = pointers.seenByCode(ram);
    this.position = {
      memory: { decode: (decoder) => decoder(seenByCode) },
      toAddress: (pointer) => pointers.toAddress(pointer),
      frames: () => this.frames(),
      // Writes to the stack are noted only while somebody listens.
      isUnset: (address, length) => this.hasListener === true && monitor.stack.isUnset(address, length),
    };
    for (const { address, bytes } of module.data) ram.write(address, bytes);
    const constructors = file.symbol('__wasm_call_ctors');
    if (constructors) this.call(constructors.address, []);
    this.booted = new Checkpoint(this);
  }

  get tracer(): Tracer | undefined {
    return this.monitor.tracer;
  }

  set tracer(tracer: Tracer | undefined) {
    this.monitor.tracer = tracer;
  }

  /** Makes the present state the one that `restore` goes back to. */
  finishBoot(): void {
    this.booted = new Checkpoint(this);
  }

  restore(): void {
    this.booted.restore();
  }

  call(address: Address, args: readonly number[], options: CallOptions = {}): Outcome {
    const { monitor } = this;
    const called = this.functions.get(address);
    if (!called) throw new InputError(t('no function lies at this address'));
    monitor.begin();
    monitor.fuel.fill(options.patienceMs ?? PATIENCE_MS, options.roughly ?? false);
    monitor.stackByte = options.stackByte ?? 0xcd;
    monitor.watch = options.watch;
    this.noteListeners();
    const given = this.process.pointers.isHigh ? this.withPointers(address, args) : args;
    let result: number | bigint | undefined;
    try {
      result = called.run(...called.parameters.map((type, index) => asWasm(given[index] ?? 0, type)));
    } catch (error) {
      // The frames of a `main` that waits for input stay, since later calls may be given its variables.
      if (error instanceof Halt && 'waitsForInput' in error.ending)
        this.stackTop = typeof this.stackTop === 'bigint' ? BigInt(monitor.stack.top.base) : monitor.stack.top.base;
      // A call that returns normally has restored the stack pointer itself.
      this.stackPointer.value = this.stackTop;
      return this.failure(endingOf(error), address);
    }
    const value = typeof result === 'bigint' ? this.process.pointers.toAddress(Number(result)) : (result ?? 0) >>> 0;
    const { missingReturn } = monitor;
    const isFill = missingReturn !== undefined && lowByte(result ?? 0) === monitor.stackByte;
    return isFill
      ? { kind: 'returned', value, missingReturn: this.file.siteOf(missingReturn) }
      : { kind: 'returned', value };
  }

  read(address: Address, length: number): Buffer {
    const bytes = this.ram.read(address, Math.max(0, Math.min(length, address < 0 ? 0 : MEMORY_BYTES - address)));
    return Buffer.from(bytes.buffer, 0, bytes.length);
  }

  write(address: Address, bytes: Uint8Array): void {
    this.ram.write(address, bytes);
  }

  view(): MemoryView {
    return this.position.memory;
  }

  frames(): CodeFrame[] {
    const { file } = this;
    return this.monitor.stack.all.map(({ at, base }) => ({ site: file.siteOf(at), symbol: file.functionAt(at), base }));
  }

  [SAVE](): Saved {
    const ram = this.ram[SAVE]();
    const parts = [ram, this.monitor.stack[SAVE](), this.process[SAVE]()];
    const { stackTop } = this;
    const restore = (): void => {
      for (const part of parts) part.restore();
      if (this.stackTop !== stackTop) this.stackPointer.value = this.stackTop = stackTop;
    };
    return { bytes: parts.reduce((sum, { bytes }) => sum + bytes, 0), shared: ram.shared, restore };
  }

  /** The arguments for a function, with each address of the heap as the code's own pointer. */
  private withPointers(called: Address, args: readonly number[]): number[] {
    const parameters = this.file.debugInfo.functionAt(called)?.parameters;
    const isPointer = (index: number) => parameters?.[index]?.type.kind === 'pointer';
    return args.map((value, index) => (isPointer(index) ? this.process.pointers.toPointer(value) : value));
  }

  private noteListeners(): void {
    const { tracer, onStep, stack } = this.monitor;
    const hasListener = (tracer ?? onStep ?? this.ram.onWrite) !== undefined;
    if (hasListener !== this.hasListener) this.quietStack.value = hasListener ? LISTENING : stack.bottom;
    this.hasListener = hasListener;
  }

  private failure(ending: Ending, called: Address): Failure {
    const stack = this.monitor.stack.all.slice(0, MOST_FRAMES).map(({ at }) => this.file.siteOf(at));
    // A function that has no room for its frame has not begun; the line to show is its caller's.
    const hasBegun = ending.kind !== 'stack-overflow' || this.monitor.stack.top.line !== 0;
    if (!hasBegun && stack.length > 1) {
      stack.shift();
      this.monitor.stack.pop();
    }
    return { ...ending, stack, site: stack[0] ?? this.file.siteOf(called) };
  }
}

function lowByte(result: number | bigint): number {
  return typeof result === 'bigint' ? Number(result & 0xffn) : result & 0xff;
}

function asWasm(value: number, type: number): number | bigint {
  return type === TYPE.i64 ? BigInt(value) : value;
}

/** Any other exception comes from a listener or is one of our refusals, so it is thrown again. */
function endingOf(error: unknown): Ending {
  if (error instanceof Halt) return error.ending;
  if (error instanceof RangeError && error.message.includes('call stack')) return { kind: 'stack-overflow' };
  if (!(error instanceof WebAssembly.RuntimeError)) throw error;
  if (/by zero|unrepresentable/.test(error.message)) return { kind: 'fault', vector: 0 };
  const cause = /function|table/.test(error.message)
    ? t('it calls through a pointer that leads to no function of that type')
    : t('it reaches code that cannot be run');
  return { kind: 'abort', cause };
}
