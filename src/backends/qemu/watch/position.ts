import type { CType } from '../../../debug-info/c-type';
import { bytesOf, type Location } from '../../../debug-info/location';
import type { Address } from '../../../machine/memory';
import type { CodeFrame, ResumablePosition } from '../../../student-code/position';
import { Fetched } from '../fetched';
import type { Registers } from '../gdb/registers';
import type { Stub } from '../gdb/stub';
import type { KernelFile } from '../kernel-file';
import { unwind } from './unwind';

/** Where a stopped kernel is, and what its memory holds there. */
export class KernelPosition implements ResumablePosition {
  readonly memory: Fetched;
  private unwound: Promise<CodeFrame[]> | undefined;

  constructor(
    private readonly stub: Stub,
    private readonly kernel: KernelFile,
    readonly registers: Registers,
  ) {
    this.memory = new Fetched(stub);
  }

  get address(): Address {
    return this.registers.eip;
  }

  /** The same moment, as the code that an exception has interrupted saw it. */
  interruptedAt(eip: Address, esp: Address): KernelPosition {
    return new KernelPosition(this.stub, this.kernel, { ...this.registers, eip, esp });
  }

  frames(): Promise<CodeFrame[]> {
    return (this.unwound ??= this.memory.decode((memory) => unwind(this.kernel, this.registers, memory)));
  }

  hasReturnedFrom({ returnAddress, base }: CodeFrame): boolean {
    return this.address === returnAddress && this.registers.esp >= base;
  }

  /** A float is returned on the x87's stack, which is not read. */
  result({ kind }: CType): Location | undefined {
    const { eax, edx } = this.registers;
    if (kind === 'record') return { kind: 'memory', address: eax };
    const bytes = [eax, edx].flatMap((word) => bytesOf(BigInt(word), 4));
    return kind === 'integer' || kind === 'pointer' ? { kind: 'bytes', bytes } : undefined;
  }

  /** The first `count` words that a frame's function was called with. */
  arguments({ base }: CodeFrame, count: number): Promise<number[]> {
    return this.memory.decode((bytes) => Array.from({ length: count }, (_, index) => bytes.read32(base + 4 * index)));
  }
}
