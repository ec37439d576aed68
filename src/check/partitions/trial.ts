import { words } from '../../backends/qemu/gdb/registers';
import type { CallOptions } from '../../student-code/machine';
import type { Guest } from '../../backends/qemu/guest/guest';
import type { Range } from '../../student-code/machine';
import { judgeBounds, judgeBytes, judgeNeighbours, judgeRefusal, judgeRefusedInit, judgeTotalSize } from './rules';
import {
  type Block,
  type Call,
  fillByte,
  FRESH_BYTE,
  type Functions,
  GUARD_BYTE,
  GUARD_SIZE,
  type Run,
  type Sequence,
  STALE_DISTANCE,
  type Step,
  type Violation,
} from './sequence';

export interface TrialOptions extends Omit<CallOptions, 'watch'> {
  /** A write to `range`, from call number `from` on, ends the run as a `watch` failure. */
  readonly watch?: { readonly range: Range; readonly from: number };
}

/** Where a write through NULL lands. */
const NULL_BYTES = 64;
const LARGEST_ARENA = 1024 * 1024;

/** Runs one sequence on a restored kernel, and judges each call. */
export class Trial {
  private readonly run: Run;
  private readonly live = new Map<number, Block>();
  private handle = 0;
  private requests = 0;
  private nullBytes: Buffer = Buffer.alloc(0);

  constructor(
    private readonly guest: Guest,
    private readonly functions: Functions,
    sequence: Sequence,
    private readonly options: TrialOptions,
  ) {
    const size = sequence.allocator === 'dPartition' ? sequence.size : 0;
    this.run = { sequence, arena: guest.room.start + GUARD_SIZE, size, calls: [] };
  }

  /** `capacity` is the size of a request for `all`. */
  async perform(capacity: number): Promise<Run> {
    const { run } = this;
    await this.guest.restore();
    this.nullBytes = await this.guest.stub.readAvailable(0, NULL_BYTES);
    run.violation = (await this.measure()) ?? (await this.init());
    for (const step of run.sequence.steps) {
      if (run.violation || this.handle === 0) break;
      if (step.op === 'free') run.violation = await this.free(step);
      else run.violation = await this.alloc(step, step.size === 'all' ? capacity : step.size);
    }
    return run;
  }

  private async measure(): Promise<Violation | undefined> {
    const { run } = this;
    if (run.sequence.allocator === 'dPartition') return undefined;
    const call: Call = { role: 'TotalSize' };
    const failed = await this.call(call, [run.sequence.perSize, run.sequence.n]);
    run.size = call.result ?? 0;
    return failed ?? judgeTotalSize(run, Math.min(LARGEST_ARENA, this.guest.room.size - 2 * GUARD_SIZE));
  }

  private async init(): Promise<Violation | undefined> {
    const { arena, size, sequence } = this.run;
    const bytes = Buffer.alloc(size + 2 * GUARD_SIZE, GUARD_BYTE).fill(FRESH_BYTE, GUARD_SIZE, GUARD_SIZE + size);
    if (sequence.isStale) bytes.fill(words([arena + size + STALE_DISTANCE]), GUARD_SIZE, GUARD_SIZE + (size & ~3));
    await this.guest.stub.write(arena - GUARD_SIZE, bytes);
    const call: Call = { role: 'Init' };
    const args = sequence.allocator === 'dPartition' ? [size] : [sequence.perSize, sequence.n];
    const violation = (await this.call(call, [arena, ...args])) ?? (await this.damage());
    this.handle = call.result ?? 0;
    return violation ?? (this.handle === 0 ? judgeRefusedInit(this.run) : undefined);
  }

  private async alloc(step: Step, asked: number): Promise<Violation | undefined> {
    const { run } = this;
    const size = run.sequence.allocator === 'dPartition' ? asked : run.sequence.perSize;
    const block = { ordinal: this.requests++, size, address: 0 };
    const call: Call = { role: 'Alloc', block, step };
    const failed = await this.call(call, [this.handle, size]);
    if (failed) return failed;
    block.address = call.result ?? 0;
    const others = [...this.live.values()];
    if (block.address === 0) return (await this.damage()) ?? judgeRefusal(run, block, others);

    const violation = judgeNeighbours(run, block, others) ?? (await this.damage()) ?? judgeBounds(run, block);
    if (violation) return violation;
    await this.guest.stub.write(block.address, Buffer.alloc(size, fillByte(block)));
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
    const { guest, options, run } = this;
    const watched = options.watch && run.calls.length >= options.watch.from ? options.watch.range : undefined;
    run.calls.push(call);
    const outcome = await guest.call(this.functions[run.sequence.allocator][call.role] ?? 0, args, {
      ...options,
      watch: watched,
    });
    if (outcome.kind !== 'returned') {
      return { kind: outcome.kind === 'hang' || outcome.kind === 'halt' ? 'hang' : 'cpu-fault', failure: outcome };
    }
    call.result = outcome.value;
    return undefined;
  }

  private async damage(): Promise<Violation | undefined> {
    const { run, guest } = this;
    const low = await guest.stub.readAvailable(0, NULL_BYTES);
    const address = low.findIndex((byte, index) => byte !== this.nullBytes[index]);
    if (address >= 0) return { kind: 'null-write', address };
    const bytes = await guest.stub.read(run.arena - GUARD_SIZE, run.size + 2 * GUARD_SIZE);
    return judgeBytes(run, bytes, [...this.live.values()]);
  }
}
