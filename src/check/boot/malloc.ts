/** malloc and free, on the heaps that boot has made. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Address } from '../../machine/memory';
import type { Range } from '../../student-code/machine';
import { describeFailure } from '../../student-code/outcome';
import type { BootHeap, WholeMachine } from '../../student-code/whole-machine';
import { crashOf } from '../core/attempt';
import { blockName } from '../core/lab-text';
import { placeOf } from '../core/places';
import { contains, describeHeap, endOf, overlap, standingHeaps } from './heaps';
import { type Problem, startOfFunction } from './problem';

const SMALL = 100;
const MOST_REQUESTS = 80;
const PATIENCE_MS = 2000;

interface Block extends Range {
  readonly name: string;
}

/** Ends a trial. */
class Found extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

/** Tries one pair of functions, such as kmalloc and kfree. */
export class MallocTrial {
  readonly calls: [statement: string, result: string][] = [];
  private readonly live = new Set<Block>();
  private readonly heaps: readonly BootHeap[];
  private requests = 0;

  constructor(
    private readonly machine: WholeMachine,
    private readonly malloc: string,
    private readonly free: string | undefined,
  ) {
    this.heaps = standingHeaps(machine);
  }

  async judge(): Promise<Problem[]> {
    try {
      await this.run();
      // The next pair of functions may share this heap.
      for (const block of this.live) await this.release(block);
      return [];
    } catch (error) {
      if (error instanceof Found) return [error.problem];
      throw error;
    }
  }

  private async run(): Promise<void> {
    const first = await this.require(SMALL);
    await this.release(await this.require(SMALL));
    await this.release(first);
    const heap = this.heapOf(first);
    if (!heap) return;

    // Two blocks of more than half the heap cannot both fit, so a second one shows that the first was freed.
    const large = await this.allocate(Math.floor((0.6 * heap.size) / 16) * 16);
    if (large && this.free) await this.judgeFree(large, this.free);
    // A heap inside this one must never be given out, however much is asked for.
    if (!this.heaps.some((other) => other !== heap && contains(heap, other))) return;
    for (let size = 2 ** Math.floor(Math.log2(heap.size)); size >= SMALL && this.requests < MOST_REQUESTS;) {
      if (!(await this.allocate(size))) size /= 2;
    }
  }

  private async judgeFree(large: Block, free: string): Promise<void> {
    await this.release(large);
    const again = await this.allocate(large.size);
    if (!again) {
      const message = t(
        '{0} fails, though a block of that size has just been freed with {1}.',
        this.callText(large.size),
        free,
      );
      const name = blockName({ ordinal: this.requests - 1 });
      throw this.found('free-fails', message, free, `if (${large.name} != NULL) { expect ${name} != NULL }`);
    }
    await this.release(again);
  }

  /** The innermost. */
  private heapOf(block: Range): BootHeap | undefined {
    return this.heaps.filter((heap) => contains(heap, block)).sort((a, b) => a.size - b.size)[0];
  }

  private async require(size: number): Promise<Block> {
    const block = await this.allocate(size);
    if (block) return block;
    const message = t('{0} returns NULL just after boot.', this.callText(size));
    throw this.found(
      'malloc-fails',
      message,
      this.malloc,
      `expect ${blockName({ ordinal: this.requests - 1 })} != NULL`,
    );
  }

  private async allocate(size: number): Promise<Block | undefined> {
    const name = blockName({ ordinal: this.requests++ });
    const call = this.callText(size);
    const start = await this.call(this.malloc, size, call, name);
    if (start === 0) return undefined;
    const block = { name, start, size };
    const { ram, loaded } = this.machine;
    const isInKernel = loaded.some((range) => overlap(range, block));
    // A kernel may keep a heap that is no dPartition, even among its own variables.
    if (this.heaps.length > 0 ? !this.heapOf(block) : endOf(block) > ram && !isInKernel) {
      const message = t(
        '{0} returns {1}, but a block of {2} {2|byte|bytes} at that address does not fit inside any heap.',
        call,
        hex(start),
        size,
      );
      throw this.found('out-of-bounds', message, this.malloc, `expect ${name} != ${hex(start)}`);
    }
    const other = [...this.live].find((each) => overlap(each, block));
    if (other) {
      const message = t('{0} returns {1}, which overlaps {2}, still in use.', call, hex(start), other.name);
      const apart = `${name} + ${size} <= ${other.name} || ${other.name} + ${other.size} <= ${name}`;
      throw this.found('overlap', message, this.malloc, `expect ${apart}`);
    }
    const inner = this.heaps.find((heap) => overlap(heap, block) && !contains(heap, block));
    if (inner) {
      const message = t(
        '{0} returns {1}, which overlaps {2}. That heap lies inside another heap, but was not allocated from it.',
        call,
        hex(start),
        describeHeap(inner),
      );
      throw new Found({ kind: 'heaps-overlap', message, calls: this.calls, ...placeOf(inner.site, true) });
    }
    this.live.add(block);
    return block;
  }

  private async release(block: Block): Promise<void> {
    if (!this.free) return;
    this.live.delete(block);
    await this.call(this.free, block.start, `${this.free}(${block.name})`);
  }

  private async call(name: string, argument: number, text: string, result?: string): Promise<Address> {
    const { machine } = this;
    const outcome = await machine.call(machine.file.require(name).address, [argument], { patienceMs: PATIENCE_MS });
    const shown = outcome.kind === 'returned' && result ? (outcome.value === 0 ? 'NULL' : hex(outcome.value)) : '';
    this.calls.push([result ? `let ${result} = ${text}` : text, shown]);
    if (outcome.kind === 'returned') return outcome.value;
    const { problem } = this.found(crashOf(outcome).kind, describeFailure(text, outcome), name);
    throw new Found({ ...problem, ...placeOf(outcome.site, true) });
  }

  private callText(size: number): string {
    return `${this.malloc}(${size})`;
  }

  private found(kind: string, message: string, blamed: string, ...expectation: string[]): Found {
    // A lab has no kmalloc.
    const lab = this.malloc === 'malloc' ? [...this.calls.map(([statement]) => statement), ...expectation] : undefined;
    return new Found({ kind, message, calls: this.calls, lab, ...startOfFunction(this.machine.file, blamed) });
  }
}
