/** Stepping by source line. */
import { rangesFrom } from '../../student-code/line-index';
import type { Frame, Position } from '../../backends/qemu/watch/position';
import type { Lookout } from '../../backends/qemu/watch/runner';
import { STEP } from '../lab/stop';
import type { StepKind } from '../lab/steps';
import type { KernelRun } from './kernel-run';
import type { KernelStop } from './kernel-stop';

/** A line that has called nothing after this many instructions is a loop, and is left to run at full speed. */
const MOST_SINGLE_STEPS = 300;

/**
 * Step Out waits at the return address. Step Over also waits at the function's other lines. Step Into does both,
 * and meanwhile goes an instruction at a time; so does every step in assembly code, which has no frames to go by.
 */
export class StepLookout implements Lookout<KernelStop> {
  readonly addresses: number[];
  private readonly otherLines: readonly number[];
  private stepsLeft: number;

  constructor(
    private readonly run: KernelRun,
    private readonly from: Frame,
    kind: StepKind,
  ) {
    const { symbol, site, returnAddress } = from;
    const ranges = kind !== 'out' && symbol ? rangesFrom(run.kernel, symbol.address, symbol.address + symbol.size) : [];
    this.otherLines = ranges.filter(({ line }) => line !== site.line).map(({ start }) => start);
    this.addresses = [...this.otherLines, ...(returnAddress === undefined ? [] : [returnAddress])];
    const hasFrame = Boolean(symbol?.size) && returnAddress !== undefined;
    this.stepsLeft = kind === 'in' || (kind === 'over' && !hasFrame && ranges.length === 0) ? MOST_SINGLE_STEPS : 0;
  }

  get singleSteps(): boolean {
    return this.stepsLeft > 0;
  }

  async see(position: Position): Promise<KernelStop | undefined> {
    const { from, run } = this;
    const { eip, esp, eax } = position.registers;
    if (eip === from.returnAddress && esp >= from.base) {
      const type = run.variables.resultType(from);
      return { ...STEP, returned: type && { value: eax, type } };
    }
    if (this.stepsLeft-- > 0) {
      const { file, line, function: name } = run.kernel.siteOf(eip);
      // A kernel built without -g is stepped from function to function.
      const isElsewhere =
        line === undefined
          ? from.site.line === undefined && name !== from.site.function
          : line !== from.site.line || file !== from.site.file;
      const isLost = this.stepsLeft === 0 && this.addresses.length === 0;
      return isElsewhere || isLost ? STEP : undefined;
    }
    // A recursive call, or another thread, passes the same lines in a frame of its own.
    return this.otherLines.includes(eip) && (await position.frames())[0]?.base === from.base ? STEP : undefined;
  }
}
