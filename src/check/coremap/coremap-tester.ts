import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Random } from '../../base/random';
import type { Address } from '../../machine/memory';
import { Unclear } from '../../student-code/coremap/adapter';
import { BoundCoremap, prepareSetUp, waitsForInput } from '../../student-code/coremap/bound-coremap';
import { ADAPTER_REGION, type CoremapBinding } from '../../student-code/coremap/learn-habits';
import { type CoremapBreach, WatchedCoremap } from '../../student-code/coremap/watched-coremap';
import type { HostedMachine } from '../../student-code/hosted-machine';
import type { Range } from '../../student-code/machine';
import type { Caller } from '../core/caller';
import { blockName } from '../core/lab-text';
import type { ReportDraft } from '../core/report-draft';
import { crashed, lacksReturn, type Violation } from '../core/source-findings';
import { fewerSteps } from '../core/steps';
import { Tester } from '../core/tester';
import { boundaryCases, randomCase } from './cases';
import type { Call, CoremapAttempt, Sequence } from './sequence';

/** A new allocator of any design has room for this many bytes. */
const SMALL_REQUEST = 16;
/** For a program that fails before its own size is known. */
const SMALL_REGION = 100;

export class CoremapTester extends Tester<CoremapAttempt> {
  readonly allocator: string;
  /** The size of the region. */
  readonly size: number;
  /** Called after each call that has returned and been judged. */
  onReturn: ((watched: WatchedCoremap, attempt: CoremapAttempt) => void) | undefined = undefined;

  constructor(
    override readonly machine: HostedMachine,
    report: Pick<ReportDraft, 'callCount'>,
    readonly binding: CoremapBinding,
  ) {
    super(machine, report);
    this.allocator = binding.habits.hasTable ? 'coremap' : 'adapter';
    this.size = binding.size ?? (binding.signatures.setUp === 'adapter' ? ADAPTER_REGION : SMALL_REGION);
  }

  boundaryCases(): Sequence[] {
    return this.binding.setsUp ? boundaryCases(this.size) : [[]];
  }

  randomCase(random: Random, index: number): Sequence {
    return this.binding.setsUp ? randomCase(random, index, this.size) : [];
  }

  performed({ calls }: CoremapAttempt): Sequence {
    return calls.flatMap(({ step }) => step ?? []);
  }

  *simpler(steps: Sequence): Iterable<Sequence> {
    yield* fewerSteps(steps, ({ op }) => op === 'free');
    for (const [index, step] of steps.entries())
      for (const size of [10, step.size - (step.size % 10)])
        if (size > 0 && size < step.size) yield steps.with(index, { ...step, size });
  }

  protected async drive(sequence: Sequence, caller: Caller): Promise<CoremapAttempt> {
    const attempt: CoremapAttempt = { sequence, calls: [{ role: 'init', ordinal: 0, size: this.size }] };
    const watched = await this.setUp(caller);
    if (!(watched instanceof WatchedCoremap)) return { ...attempt, violation: watched };
    this.onReturn?.(watched, attempt);
    const live = new Map<number, Call>();
    let [blockCount, largestServed] = [0, SMALL_REQUEST];
    for (const step of sequence) {
      const old = live.get(step.id);
      if (step.op === 'free' && !old) continue;
      const call: Call = old
        ? { ...old, role: 'free', step, result: undefined }
        : { role: 'allocate', step, ordinal: blockCount++, size: step.size };
      attempt.calls.push(call);
      live.delete(step.id);
      attempt.violation = await this.perform(watched, caller, call);
      if (!this.binding.habits.hasTable) attempt.violation ??= this.judgePayloads(call, live, largestServed);
      if (!attempt.violation?.failure) this.onReturn?.(watched, attempt);
      if (attempt.violation) break;
      if (old || call.address === undefined) continue;
      live.set(step.id, call);
      largestServed = Math.max(largestServed, call.size);
    }
    return attempt;
  }

  private async setUp(caller: Caller): Promise<WatchedCoremap | Violation> {
    const { signatures, habits } = this.binding;
    const setUp = prepareSetUp(this.machine, signatures, this.size);
    const outcome = await caller.call(setUp.address, setUp.args);
    if (outcome.kind !== 'returned' && !waitsForInput(outcome)) return crashed(outcome);
    try {
      const coremap = new BoundCoremap(this.machine, signatures, habits, setUp, outcome);
      if (this.binding.setsUp && coremap.region.size !== this.size)
        throw new Unclear(t('the size of its region differs from run to run'));
      return new WatchedCoremap(coremap);
    } catch (error) {
      // Setting up worked when the coremap was bound, so this happens only while `blame` changes the code's values.
      if (!(error instanceof Unclear)) throw error;
      return { kind: 'not-set-up', describe: () => error.message };
    }
  }

  private async perform(watched: WatchedCoremap, caller: Caller, call: Call): Promise<CoremapAttempt['violation']> {
    const { coremap } = watched;
    const { size, address: freed = 0, role } = call;
    const { address, args } = role === 'free' ? coremap.freeCall(size, freed) : coremap.allocateCall(size);
    const outcome = await caller.call(address, args);
    if (outcome.kind !== 'returned') return crashed(outcome);
    const show = (each: Address) => addressText(coremap.region, each);
    let breach: CoremapBreach | undefined;
    if (role === 'free') breach = watched.freed(size, freed);
    else if (outcome.missingReturn && coremap.habits.gives !== 'nothing') return lacksReturn(outcome.missingReturn);
    else {
      ({ address: call.address, breach } = watched.allocated(size, outcome.value));
      call.result = call.address === undefined ? 'NULL' : show(call.address);
    }
    return (
      breach && { kind: breach.kind, breach, describe: (text) => watched.describe(text, breach, outcome.value, show) }
    );
  }

  /** Without a table, the payloads show the damage, and a refusal is wrong only while nothing is in use. */
  private judgePayloads(call: Call, live: ReadonlyMap<number, Call>, largestServed: number): Violation | undefined {
    const { machine } = this;
    for (const block of live.values()) {
      const { address = 0, size } = block;
      const [bytes, byte] = [machine.read(address, size), fillByte(block)];
      if (bytes.equals(Buffer.alloc(size, byte))) continue;
      const offset = bytes.findIndex((each) => each !== byte);
      const describe = (text: string) =>
        t('{0} overwrites byte {1} of block {2}, which is still in use.', text, offset, blockName(block));
      return { kind: 'payload-damaged', address: address + offset, describe };
    }
    if (call.role === 'free') return undefined;
    if (call.address !== undefined) {
      machine.write(call.address, Buffer.alloc(call.size, fillByte(call)));
      return undefined;
    }
    if (live.size > 0 || call.size > largestServed) return undefined;
    return { kind: 'request-refused', describe: (text) => t('{0} finds no room, though no block is in use.', text) };
  }
}

export function fillByte({ ordinal }: Call): number {
  return 0xa1 + (ordinal % 32);
}

/** Counted from the start of the region, as the lab's commands are. */
export function addressText({ start, size }: Range, address: Address): string {
  const offset = address - start;
  if (offset < -size || offset > 2 * size) return hex(address);
  return start === 0 ? String(address) : offset === 0 ? 'base' : `base ${offset < 0 ? '-' : '+'} ${Math.abs(offset)}`;
}
