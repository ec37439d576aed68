import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { EMPTY_SNAPSHOT, type AddressSpace, type ByteRange, type Snapshot } from '../../model/snapshot';
import { CallContext } from '../../kernel/core/context';
import type { Kernel } from '../../kernel/core/kernel';
import type { Builtin } from '../../language/catalogue/declaration';
import { replacementBuiltins } from '../../language/catalogue/replacement';
import { translationBuiltins } from '../../language/catalogue/translation';
import { wrongKernel } from '../../language/wrong-kernel';
import { littleEndian, PAGE_SIZE } from '../../machine/memory';
import type { Ram } from '../../machine/ram';
import type { EmulatorState, Overrides } from '../builtins/emulator-state';
import { flatTable } from '../builtins/flat-table';
import { pagedTable } from '../builtins/paged-table';
import { commandNames } from '../builtins/shell';
import { startFlat } from '../builtins/boot';
import type { TraceHeap } from '../scripts/trace-heap';
import { NeedsEffect, type Performer, type Replayable } from './target';
import type { Closure } from '../values/value';

const IMPLEMENTATIONS = { ...flatTable, ...pagedTable };

/** A student's compiled C, which does some of the emulator's work. */
export interface StudentSource {
  /** Its file's name. */
  readonly name: string;
  /** Those that a lab can call besides the built-ins. */
  readonly functions: ReadonlyMap<string, Builtin>;
  /** The kinds of trace that it can run. */
  readonly traces: readonly string[];
  /** The size of the region that its coremap sets up, if it has one that does. */
  readonly coremapSize?: number | undefined;
  traceHeap(size: number): TraceHeap;
}

/** The target that runs a lab on the emulated kernels. */
export class Emulator implements Replayable, EmulatorState {
  readonly context = new CallContext();
  readonly source: StudentSource | undefined = undefined;
  labRadix: EmulatorState['labRadix'] = 'hex';
  booted: Kernel | undefined = undefined;
  functions: (Closure | string)[] = [];
  simulation: EmulatorState['simulation'] = undefined;
  translator: EmulatorState['translator'] = undefined;
  newestFrames: EmulatorState['newestFrames'] = undefined;

  /** The Frames view shows the simulation rather than the kernel's own pager. */
  private simulatedLast = true;
  private onWrite: Ram['onWrite'] = undefined;

  constructor(readonly overrides: Overrides = {}) {}

  get kernel(): Kernel {
    if (this.booted !== undefined) return this.booted;
    this.booted = this.startKernel();
    this.booted.ram.onWrite = this.onWrite;
    return this.booted;
  }

  /** Reports writes to RAM, until the next `boot` or `reset`. What booting writes is not reported. */
  watchWrites(onWrite: Ram['onWrite']): void {
    this.onWrite = onWrite;
    if (this.booted) this.booted.ram.onWrite = onWrite;
  }

  performer(builtin: Builtin): Performer {
    const implementation = IMPLEMENTATIONS[builtin.name];
    if (!implementation) throw new InputError(t('{0} is not available on this machine', builtin.name));
    const { kernel, effect } = builtin;
    const simulates = builtin.name in replacementBuiltins;
    // A tick belongs to whichever frames are newest, and the translation built-ins choose the view themselves.
    const turnsView = effect === 'kernel' && builtin.name !== 'tick' && !(builtin.name in translationBuiltins);
    return (args) => {
      if (kernel !== undefined && (this.booted?.name ?? 'flat') !== kernel)
        throw new InputError(wrongKernel(builtin.name, kernel));
      if (turnsView) {
        this.simulatedLast = simulates;
        if (this.translator && (simulates || builtin.name === 'boot' || this.booted?.name === 'paged'))
          this.translator = undefined;
      }
      return implementation(this, args as never);
    };
  }

  peeker(builtin: Builtin): Performer {
    if (!this.booted && !this.simulation && !this.translator)
      throw new NeedsEffect(t('the machine has not booted yet'));
    const length = builtin.peeks;
    if (!length) return this.performer(builtin);
    return ([address]) => {
      const bytes = this.readBytes(address as number, length, 'virtual');
      if (bytes.length < length) throw new InputError(t('nothing can be read at that address'));
      return littleEndian(bytes);
    };
  }

  commandNames(): string[] {
    return commandNames(this);
  }

  reset(): void {
    this.booted = undefined;
    this.functions = [];
    this.simulation = this.translator = this.newestFrames = undefined;
    this.context.lastError = '';
  }

  snapshot(): Snapshot {
    const snapshot = this.booted?.snapshot() ?? EMPTY_SNAPSHOT;
    if (this.translator) return { ...snapshot, pager: undefined, ...this.translator.describe() };
    return this.simulation && (this.simulatedLast || !snapshot.pager)
      ? { ...snapshot, pager: this.simulation.describe() }
      : snapshot;
  }

  reaches(range: ByteRange, address: number, length: number): boolean {
    const overlaps = (start: number, size: number): boolean => start < address + length && address < start + size;
    if (range.space === 'physical' || this.booted?.name !== 'paged') return overlaps(range.address, range.length);
    const end = Math.min(range.address + range.length, 2 ** 32);
    for (let start = range.address, size; start < end; start += size) {
      size = Math.min(end - start, PAGE_SIZE - (start % PAGE_SIZE));
      const physical = this.booted.physical(start);
      if (physical !== undefined && overlaps(physical, size)) return true;
    }
    return false;
  }

  writeBytes(address: number, bytes: Uint8Array, space: AddressSpace): void {
    bytes.forEach((byte, offset) => {
      const physical = space === 'physical' ? address + offset : this.booted?.physical(address + offset);
      if (physical !== undefined) this.booted?.ram.write8(physical, byte);
      else this.booted?.writeEvicted?.(address + offset, byte);
    });
  }

  readBytes(address: number, length: number, space: AddressSpace): Uint8Array {
    const memory = space === 'physical' ? this.booted?.ram : this.booted?.view;
    const bytes = new Uint8Array(length);
    let count = 0;
    for (; count < length && memory?.covers(address + count, 1); count++) bytes[count] = memory.read8(address + count);
    return bytes.subarray(0, count);
  }

  protected startKernel(): Kernel {
    return startFlat(this, {});
  }
}
