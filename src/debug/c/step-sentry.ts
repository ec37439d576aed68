/** Stepping by source line. */
import type { CType } from '../../debug-info/c-type';
import { holds } from '../../debug-info/container';
import type { Address } from '../../machine/memory';
import type { CodeFile } from '../../student-code/code-file';
import type { CodeFrame, ResumablePosition, Sentry } from '../../student-code/position';
import type { StepKind } from '../lab/steps';
import { STEP } from '../lab/stop';
import type { CStop } from './c-stop';
import { sizeType } from './expression/basic-types';

/** A line that has called nothing after this many instructions is a loop, and is left to run at full speed. */
const MOST_SINGLE_STEPS = 300;

/**
 * Step Out waits at the return address. Step Over also waits at the function's other lines. Step Into does both, and
 * meanwhile goes an instruction at a time; so does every step in assembly code, which has no frames.
 */
export class StepSentry implements Sentry<CStop> {
  readonly addresses: Address[];
  private readonly otherLines: readonly Address[];
  private stepsLeft: number;

  constructor(
    private readonly file: CodeFile,
    private readonly from: CodeFrame,
    kind: StepKind,
  ) {
    const { symbol, site, returnAddress } = from;
    this.otherLines = linesAfter(file, from, kind);
    this.addresses = [...this.otherLines, ...(returnAddress === undefined ? [] : [returnAddress])];
    const hasFrame = Boolean(symbol?.size) && returnAddress !== undefined;
    const hasLines = Boolean(symbol?.size) && site.line !== undefined;
    this.stepsLeft = kind === 'in' || (kind === 'over' && !hasFrame && !hasLines) ? MOST_SINGLE_STEPS : 0;
  }

  get singleSteps(): boolean {
    return this.stepsLeft > 0;
  }

  async see(position: ResumablePosition): Promise<CStop | undefined> {
    const { from } = this;
    if (position.hasReturnedFrom(from)) {
      const type = this.resultType();
      const storage = type && position.result(type);
      return { ...STEP, returned: storage && { type, storage } };
    }
    if (this.stepsLeft > 0) {
      if (this.isInPrologue(position.address)) return undefined;
      const isLost = --this.stepsLeft === 0 && this.addresses.length === 0;
      return this.isElsewhere(position.address) || isLost ? STEP : undefined;
    }
    // A recursive call, or another thread, passes the same lines in a frame of its own.
    const isOwn = this.otherLines.includes(position.address) && (await position.frames())[0]?.base === from.base;
    return isOwn ? STEP : undefined;
  }

  private isInPrologue(address: Address): boolean {
    const symbol = this.file.functionAt(address);
    return symbol !== undefined && holds({ start: symbol.address, end: this.file.firstStatementOf(symbol) }, address);
  }

  /** Code that was built without -g is stepped from function to function. */
  private isElsewhere(address: Address): boolean {
    const [{ file, line, function: name }, { site }] = [this.file.siteOf(address), this.from];
    if (line === undefined) return site.line === undefined && name !== site.function;
    const isStatement = this.file.lines.statementsWithin({ start: address, end: address + 1 }).length > 0;
    return isStatement && (line !== site.line || file !== site.file || name !== site.function);
  }

  /** A copy that the optimiser has made, such as `take.isra.0`, may have dropped its result. */
  private resultType(): CType | undefined {
    const [{ debugInfo }, { site, symbol }] = [this.file, this.from];
    if (symbol?.name.includes('.')) return undefined;
    return debugInfo.functionAt(site.address)?.result ?? sizeType(debugInfo.pointerSize);
  }
}

/** Where the function's other lines begin. Code that was inlined into it counts as a call. */
function linesAfter({ debugInfo, lines }: CodeFile, { symbol, site }: CodeFrame, kind: StepKind): Address[] {
  const whole = symbol ? [{ start: symbol.address, end: symbol.address + symbol.size }] : [];
  const statements = (debugInfo.functionAt(site.address)?.ranges ?? whole).flatMap((range) =>
    lines.statementsWithin(range),
  );
  const copies = debugInfo.scopesAt(site.address).map(({ calledAt, entry }) => calledAt && entry);
  const wanted = (copies.length > 0 ? copies : [undefined]).slice(kind === 'out' ? 1 : 0);
  const starts = statements.map(({ start }) => start).filter((start) => wanted.includes(debugInfo.inlinedAt(start)));
  return [...new Set(starts)].filter((start) => lines.at(start)?.line !== site.line);
}
