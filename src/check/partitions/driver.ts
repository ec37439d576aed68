import type { CodeMachine } from '../../student-code/machine';
import { isTraceable } from '../../student-code/tracing';
import { NULL_BYTES } from '../../student-code/whole-machine';
import { violationOf } from '../core/attempt';
import type { Caller } from '../core/caller';
import { setBootedGlobals } from './booted-globals';
import { judgeBounds, judgeBytes, judgeNeighbours, judgeRefusal, judgeRefusedInit, judgeTotalSize } from './rules';
import {
  type Block,
  type Call,
  fillByte,
  FRESH_BYTE,
  type Functions,
  GUARD_SIZE,
  guardByte,
  type PartitionAttempt,
  type Sequence,
  STALE_DISTANCE,
  type Step,
  type Violation,
} from './sequence';

const LARGEST_ARENA = 1024 * 1024;

/** Runs one sequence on a restored machine, and judges each call. */
export class Driver {
  private readonly machine: CodeMachine;
  private readonly attempt: PartitionAttempt;
  private readonly live = new Map<number, Block>();
  private handle = 0;
  private requests = 0;
  /** Absent on a machine that stops a write through NULL by itself. */
  private nullBytes: Buffer | undefined;

  constructor(
    private readonly caller: Caller,
    private readonly functions: Functions,
    sequence: Sequence,
  ) {
    this.machine = caller.machine;
    const size = sequence.allocator === 'dPartition' ? sequence.size : 0;
    this.attempt = { sequence, arena: this.machine.room.start + GUARD_SIZE, size, calls: [] };
  }

  /** `capacity` is the size of a request for `all`. */
  async perform(capacity: number): Promise<PartitionAttempt> {
    const { attempt } = this;
    await setBootedGlobals(this.machine);
    if (!isTraceable(this.machine)) this.nullBytes = await this.machine.read(0, NULL_BYTES.size);
    attempt.violation = (await this.measure()) ?? (await this.init());
    for (const step of attempt.sequence.steps) {
      if (attempt.violation || this.handle === 0) break;
      if (step.op === 'free') attempt.violation = await this.free(step);
      else attempt.violation = await this.alloc(step, step.size === 'all' ? capacity : step.size);
    }
    return attempt;
  }

  private async measure(): Promise<Violation | undefined> {
    const { attempt } = this;
    if (attempt.sequence.allocator === 'dPartition') return undefined;
    const call: Call = { role: 'TotalSize' };
    const failed = await this.call(call, [attempt.sequence.perSize, attempt.sequence.n]);
    attempt.size = call.result ?? 0;
    return failed ?? judgeTotalSize(attempt, Math.min(LARGEST_ARENA, this.machine.room.size - 2 * GUARD_SIZE));
  }

  private async init(): Promise<Violation | undefined> {
    const { arena, size, sequence } = this.attempt;
    const bytes = Buffer.allocUnsafe(size + 2 * GUARD_SIZE)
      .fill(guardByte(sequence))
      .fill(FRESH_BYTE, GUARD_SIZE, GUARD_SIZE + size);
    for (let at = 0; sequence.isStale && at + 4 <= size; at += 4)
      bytes.writeUInt32LE(arena + size + STALE_DISTANCE, GUARD_SIZE + at);
    await this.machine.write(arena - GUARD_SIZE, bytes);
    const call: Call = { role: 'Init' };
    const args = sequence.allocator === 'dPartition' ? [size] : [sequence.perSize, sequence.n];
    const violation = (await this.call(call, [arena, ...args])) ?? (await this.damage());
    this.handle = call.result ?? 0;
    return violation ?? (this.handle === 0 ? judgeRefusedInit(this.attempt) : undefined);
  }

  private async alloc(step: Step, asked: number): Promise<Violation | undefined> {
    const { attempt } = this;
    const size = attempt.sequence.allocator === 'dPartition' ? asked : attempt.sequence.perSize;
    const block = { ordinal: this.requests++, size, address: 0 };
    const call: Call = { role: 'Alloc', block, step };
    const failed = await this.call(call, [this.handle, size]);
    if (failed) return failed;
    block.address = call.result ?? 0;
    const others = [...this.live.values()];
    if (block.address === 0) return (await this.damage()) ?? judgeRefusal(attempt, block, others);

    const violation = judgeNeighbours(attempt, block, others) ?? (await this.damage()) ?? judgeBounds(attempt, block);
    if (violation) return violation;
    await this.machine.write(block.address, Buffer.allocUnsafe(size).fill(fillByte(block)));
    this.live.set(step.id, block);
    return undefined;
  }

  private async free(step: Step): Promise<Violation | undefined> {
    const block = this.live.get(step.id);
    if (!block) return undefined;
    this.live.delete(step.id);
    return (await this.call({ role: 'Free', block, step }, [this.handle, block.address])) ?? this.damage();
  }

  private async call(call: Call, args: readonly number[]): Promise<Violation | undefined> {
    const { attempt } = this;
    attempt.calls.push(call);
    const outcome = await this.caller.call(this.functions[attempt.sequence.allocator][call.role] ?? 0, args);
    if (outcome.kind !== 'returned') return violationOf(outcome);
    if (outcome.missingReturn && call.role !== 'Free') return { kind: 'missing-return', site: outcome.missingReturn };
    call.result = outcome.value;
    return undefined;
  }

  private async damage(): Promise<Violation | undefined> {
    const { attempt, machine, nullBytes } = this;
    const low = nullBytes && (await machine.read(0, NULL_BYTES.size));
    const address = low?.findIndex((byte, index) => byte !== nullBytes?.[index]) ?? -1;
    if (address >= 0) return { kind: 'null-write', address };
    const bytes = await machine.read(attempt.arena - GUARD_SIZE, attempt.size + 2 * GUARD_SIZE);
    return judgeBytes(attempt, bytes, [...this.live.values()]);
  }
}
