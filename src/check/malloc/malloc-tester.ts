import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Random } from '../../base/random';
import type { ShadowBlock } from '../../kernel/core/block-map';
import type { HostedMachine } from '../../student-code/hosted-machine';
import type { MmFunctions } from '../../student-code/malloc/functions';
import { payloadBytes, WatchedHeap } from '../../student-code/malloc/watched-heap';
import type { Failure } from '../../student-code/outcome';
import type { Caller } from '../core/caller';
import { blockName } from '../core/lab-text';
import type { ReportDraft } from '../core/report-draft';
import { crashed, lacksReturn, type Violation } from '../core/source-findings';
import { fewerSteps } from '../core/steps';
import { Tester } from '../core/tester';
import { boundaryCases, randomCase } from './cases';
import type { Call, MallocAttempt, Sequence } from './sequence';

/** If a call returns NULL while less than this share of the heap is used, lack of memory is not the reason. */
const ROOMY_SHARE = 0.5;

export class MallocTester extends Tester<MallocAttempt> {
  readonly allocator = 'mm_malloc';
  /** Called after each call that has returned and been judged. */
  onReturn: ((heap: WatchedHeap, attempt: MallocAttempt) => void) | undefined = undefined;

  constructor(
    override readonly machine: HostedMachine,
    report: Pick<ReportDraft, 'callCount'>,
    readonly functions: MmFunctions,
  ) {
    super(machine, report);
  }

  boundaryCases(): Sequence[] {
    return boundaryCases(this.functions.realloc !== undefined);
  }

  randomCase(random: Random, index: number): Sequence {
    return randomCase(random, index, this.functions.realloc !== undefined);
  }

  performed({ calls }: MallocAttempt): Sequence {
    return calls.flatMap(({ step }) => step ?? []);
  }

  *simpler(steps: Sequence): Iterable<Sequence> {
    yield* fewerSteps(steps, ({ op }) => op !== 'malloc');
    for (const [index, step] of steps.entries()) {
      // A block that is made at its final size needs no realloc.
      const made = steps.findLastIndex(({ id }, at) => id === step.id && at < index);
      const maker = step.op === 'realloc' ? steps[made] : undefined;
      if (maker) yield steps.with(made, { ...maker, size: step.size }).toSpliced(index, 1);
      for (const size of [8, 16, 64, (step.size >>> 1) & ~7, step.size & ~7]) {
        if (size > 0 && size < step.size) yield steps.with(index, { ...step, size });
      }
    }
  }

  protected async drive(sequence: Sequence, caller: Caller): Promise<MallocAttempt> {
    const heap = new WatchedHeap(this.machine, this.functions);
    const attempt: MallocAttempt = { sequence, calls: [] };
    const live = new Map<number, { readonly ordinal: number; readonly address: number }>();
    let blockCount = 0;
    this.machine.monitor.guard = heap.guard;
    for (const step of [undefined, ...sequence]) {
      const { op: role = 'init', id = -1, size = 0 } = step ?? {};
      const old = live.get(id);
      if (role === 'init') live.clear();
      else if ((role === 'malloc') === (old !== undefined)) continue;
      const call: Call = { role, step, ordinal: role === 'malloc' ? blockCount++ : (old?.ordinal ?? 0) };
      attempt.calls.push(call);
      attempt.violation = await this.perform(heap, caller, call, old && heap.blocks.at(old.address), size);
      if (call.result !== undefined) this.onReturn?.(heap, attempt);
      if (attempt.violation || (size > 0 && call.result === 0)) break;
      if (role === 'free') live.delete(id);
      else if (role !== 'init') live.set(id, { ordinal: call.ordinal, address: call.result ?? 0 });
    }
    return attempt;
  }

  private async perform(
    heap: WatchedHeap,
    caller: Caller,
    call: Call,
    block: ShadowBlock | undefined,
    size: number,
  ): Promise<Violation | undefined> {
    const { role } = call;
    const request = { role, block, size, site: { line: 0, column: 1, name: blockName(call) }, call: 0 };
    const { address, args } = heap.begin(request);
    const outcome = await caller.call(address, args);
    if (outcome.kind !== 'returned') return { ...crashed(outcome), ...kindOfWrite(heap, outcome) };
    if (outcome.missingReturn && role !== 'free') return lacksReturn(outcome.missingReturn);
    const result = (call.result = outcome.value);
    const breach = heap.finish(request, result);
    if (breach) {
      const lost = breach.kind === 'payload-lost' && { address: result + breach.offset };
      return { kind: breach.kind, ...lost, describe: (text) => heap.describe(text, request, result, breach) };
    }
    if (size === 0) return undefined;
    if (result !== 0) {
      this.machine.write(result, payloadBytes(seedOf(call), size));
      return undefined;
    }
    const used = heap.end - heap.start;
    if (used > ROOMY_SHARE * this.functions.heapLimit && size < used) return undefined;
    const describe = (text: string) =>
      t(
        '{0} returns NULL, though the heap has only {1} of the {2} {2|byte|bytes} that mem_sbrk can give.',
        text,
        hex(used),
        hex(this.functions.heapLimit),
      );
    return { kind: 'request-refused', describe };
  }
}

/** A block keeps its pattern when it is resized, and blocks that are near each other have different patterns. */
export function seedOf({ ordinal }: Call): number {
  return 16 + 37 * ordinal;
}

function kindOfWrite({ start, end, blocks, machine }: WatchedHeap, failure: Failure): { kind?: string } {
  if (failure.kind !== 'bad-access' || !failure.write || failure.address < start - 0x1000) return {};
  if (!machine.ram.covers(failure.address, 1)) return {};
  const isInHeap = failure.address >= start && failure.address < end && blocks.count > 0;
  return { kind: isInHeap ? 'payload-damaged' : 'stray-write' };
}
