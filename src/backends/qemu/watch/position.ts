import type { Address } from '../../../machine/memory';
import type { ElfSymbol } from '../../../debug-info/elf';
import type { KernelFile } from '../kernel-file';
import type { CodeSite } from '../../../student-code/code-file';
import type { Registers } from '../gdb/registers';
import type { Stub } from '../gdb/stub';
import { Fetched } from '../fetched';

/**
 * One call on the stack.
 *
 *   | locals | saved ebp | return address | first argument | second ...
 *            ebp                          base
 */
export interface Frame {
  /** In a caller, that of its call instruction. */
  readonly site: CodeSite;
  readonly symbol: ElfSymbol | undefined;
  readonly base: Address;
  /** Absent in the outermost frame. */
  readonly returnAddress: Address | undefined;
}

const MOST_FRAMES = 100;
const PUSH_EBP = 0x55;
const RET = 0xc3;
const ENDBR32 = 0xfb1e0ff3;

/** Where a stopped kernel is, and what its memory holds there. */
export class Position {
  readonly memory: Fetched;
  private unwound: Promise<Frame[]> | undefined;

  constructor(
    private readonly stub: Stub,
    private readonly kernel: KernelFile,
    readonly registers: Registers,
  ) {
    this.memory = new Fetched(stub);
  }

  /** The same moment, as the code that an exception has interrupted saw it. */
  interruptedAt(eip: Address, esp: Address): Position {
    return new Position(this.stub, this.kernel, { ...this.registers, eip, esp });
  }

  /** Innermost first, by the chain of saved frame pointers. There is at least one. */
  frames(): Promise<Frame[]> {
    return (this.unwound ??= this.unwind());
  }

  /** The first `count` words that a frame's function was called with. */
  arguments({ base }: Frame, count: number): Promise<number[]> {
    return this.memory.decode((bytes) => Array.from({ length: count }, (_, index) => bytes.read32(base + 4 * index)));
  }

  private async unwind(): Promise<Frame[]> {
    const { kernel, memory } = this;
    const { eip, esp } = this.registers;
    const frames: Frame[] = [];
    let { ebp } = this.registers;
    let pushed = await this.pushedWithoutFrame();
    for (let at: Address | undefined = eip; at !== undefined && frames.length < MOST_FRAMES; pushed = undefined) {
      const base = pushed === undefined ? ebp + 8 : esp + pushed + 4;
      const isOnStack = base > (frames.at(-1)?.base ?? 8);
      const saved: number = isOnStack ? await memory.word(base - 4) : 0;
      const returnAddress: Address | undefined = kernel.functionAt(saved - 1) && saved;
      frames.push({ site: kernel.siteOf(at), symbol: kernel.functionAt(at), base, returnAddress });
      if (pushed === undefined && returnAddress) ebp = await memory.word(ebp);
      at = returnAddress && returnAddress - 1;
    }
    return frames;
  }

  /** Where ebp is still, or again, the caller's: how many bytes lie on top of the return address. */
  private async pushedWithoutFrame(): Promise<number | undefined> {
    const { kernel, memory } = this;
    const { eip, esp } = this.registers;
    const symbol = kernel.functionAt(eip);
    // Assembly code keeps no frame, and neither has a wild call made one.
    if (!symbol?.size) return kernel.functionAt((await memory.word(esp)) - 1) && 0;
    if (eip === symbol.address) return 0;
    return memory.decode((code) => {
      const push = symbol.address + (code.read32(symbol.address) === ENDBR32 ? 4 : 0);
      if (eip === push || code.read8(eip) === RET) return 0;
      return eip === push + 1 && code.read8(push) === PUSH_EBP ? 4 : undefined;
    });
  }
}
