import { type Address, PAGE_SIZE } from '../../machine/memory';
import { NULL_BYTES } from '../../student-code/whole-machine';
import { crashOf } from '../core/attempt';
import type { Caller } from '../core/caller';
import { Books, pagesOf } from './books';
import { observe, type Observation } from './observation';
import { judge } from './rules';
import {
  type Allocation,
  type Block,
  type Call,
  GUARD,
  MARK,
  type PagingAttempt,
  type Sequence,
  type Step,
  type Violation,
} from './sequence';
import { callOf, countOf, poolOf, type Subject, TYPES } from './subject';

const MINUS_ONE = 0xffffffff;

/** Makes the calls of one sequence on a restored kernel, and judges each. */
export class Driver {
  private readonly attempt: PagingAttempt;
  private readonly books: Books;
  private readonly blocks = new Map<number, Block>();
  private readonly marks = new Set<Address>();
  private state: Observation;
  private nullBytes: Buffer = Buffer.alloc(0);
  private requests = 0;

  constructor(
    private readonly subject: Subject,
    private readonly caller: Caller,
    private readonly sequence: Sequence,
  ) {
    this.attempt = { sequence, calls: [] };
    this.books = new Books(subject);
    this.state = subject.atBoot;
  }

  async perform(): Promise<PagingAttempt> {
    const { machine, guard } = this.subject;
    this.nullBytes = await machine.read(0, NULL_BYTES.size);
    if (guard) await machine.write(guard.start, Buffer.alloc(guard.size, GUARD.byte));
    for (const step of this.sequence.steps) {
      this.attempt.violation = await (step.op === 'release' ? this.release(step) : this.allocate(step));
      if (this.attempt.violation) break;
    }
    await this.wipeFrames();
    return this.attempt;
  }

  private async allocate(step: Allocation): Promise<Violation | undefined> {
    const count = countOf(this.subject, this.sequence, step);
    if (count === undefined) return undefined;
    const block: Block = { level: step.op, ordinal: this.requests++, count, address: 0 };
    const call: Call = { role: step.op === 'pages' ? 'allocatePages' : 'allocatePhysicalPages', step, block };
    const failed = await this.call(call, count);
    if (failed) return failed;
    if (call.result === MINUS_ONE && !this.overlooks('failure-value')) return { kind: 'failure-value' };
    block.address = call.result === MINUS_ONE ? 0 : (call.result ?? 0);
    const violation = await this.judge(block, false);
    if (violation || block.address === 0) return violation;
    this.blocks.set(step.id, block);
    return step.op === 'pages' ? this.use(block) : undefined;
  }

  private async release(step: Step): Promise<Violation | undefined> {
    const block = this.blocks.get(step.id);
    const role = block?.level === 'pages' ? 'releasePages' : 'releasePhysicalPages';
    if (!block || block.isEvicted || !this.subject.functions[role]) return undefined;
    this.blocks.delete(step.id);
    return (await this.call({ role, step, block }, block.address, block.count)) ?? this.judge(block, true);
  }

  private async call(call: Call, ...args: number[]): Promise<Violation | undefined> {
    this.attempt.calls.push(call);
    const type = call.block.level === 'pages' ? TYPES.kernel : TYPES[this.sequence.pool];
    const outcome = await this.caller.call(...callOf(this.subject, call.role, type, ...args));
    if (outcome.kind !== 'returned') return crashOf(outcome);
    call.result = outcome.value;
    return this.strayWrite();
  }

  private async strayWrite(): Promise<Violation | undefined> {
    const { machine, guard } = this.subject;
    const low = this.overlooks('null-write') ? this.nullBytes : await machine.read(0, NULL_BYTES.size);
    const written = low.findIndex((byte, index) => byte !== this.nullBytes[index]);
    if (written >= 0) return { kind: 'null-write', written };
    if (!guard) return undefined;
    const offset = (await machine.read(guard.start, guard.size)).findIndex((byte) => byte !== GUARD.byte);
    return offset < 0 ? undefined : { kind: 'stray-write', written: guard.start + offset };
  }

  private async judge(block: Block, isRelease: boolean): Promise<Violation | undefined> {
    const { subject, books, state: before } = this;
    this.state = await observe(subject, block.level === 'pages' || books.held.pages.size > 0 || before);
    const pool = poolOf(subject, this.sequence, { op: block.level });
    return judge({ subject, books, pool, block, isRelease, before, after: this.state });
  }

  /** Makes the CPU write to new pages, and looks for what it wrote in the frames that the tables name. */
  private async use(block: Block): Promise<Violation | undefined> {
    const { machine } = this.subject;
    if (this.overlooks('stale-tlb')) await machine.flushTlb();
    const pages = pagesOf(block);
    const absent = pages.find((page) => !this.state.frames.has(page));
    for (const address of new Set([absent, pages[0], pages.at(-1)])) {
      if (address === undefined) continue;
      const page = { block, address };
      const outcome = await machine.store(address + MARK.offset, MARK.of(block));
      // A kernel may map a page only when it is first used.
      if (outcome.kind === 'returned' && !this.state.frames.has(address))
        this.state = await observe(this.subject, true);
      const frame = this.state.frames.get(address);
      if (outcome.kind !== 'returned' || frame === undefined) return { kind: 'not-mapped', page };
      this.marks.add(frame + MARK.offset);
      const found = Buffer.concat([await machine.read(frame + MARK.offset, 4, 'physical')], 4);
      if (found.readUInt32LE(0) !== MARK.of(block)) return { kind: 'stale-tlb', page, frame };
    }
    return undefined;
  }

  /** A restore does not reset the frames, and no attempt may depend on what an earlier one wrote there. */
  private async wipeFrames(): Promise<void> {
    const { machine, atBoot } = this.subject;
    for (const mark of this.marks) await machine.write(mark, Buffer.alloc(4), 'physical');
    for (const table of this.state.tables) {
      const isNewFrame = !atBoot.tables.has(table) && table >= this.subject.pools.kernel.start && table < machine.ram;
      if (isNewFrame) await machine.write(table, Buffer.alloc(PAGE_SIZE), 'physical');
    }
  }

  private overlooks(kind: Violation['kind']): boolean {
    return this.sequence.overlooks?.includes(kind) ?? false;
  }
}
