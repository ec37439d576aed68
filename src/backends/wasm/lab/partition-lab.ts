/** USTC's lab on a student's source: dPartition, eFPartition, and a kernel's own malloc and free. */
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { CallContext } from '../../../kernel/core/context';
import { BUILTINS } from '../../../language/catalogue';
import type { Builtin } from '../../../language/catalogue/declaration';
import type { Address } from '../../../machine/memory';
import type { TraceHeap } from '../../../runtime/scripts/trace-heap';
import type { Arguments, KernelBug } from '../../../runtime/targets/target';
import type { Value } from '../../../runtime/values/value';
import { mayHoldHandle, functionFor, memoryFunctions } from '../../../student-code/functions';
import { bugOf } from '../../../student-code/lab/bugs';
import { lookups } from '../../../student-code/lab/lookups';
import { partitionFacts, requireOptions } from '../../../student-code/lab/options';
import { partitionCalls, type PartitionHost, type Territory } from '../../../student-code/lab/partition-calls';
import { PartitionTwins, requireSame } from '../../../student-code/lab/partition-twins';
import type { Layouts } from '../../../student-code/records/layouts';
import { learnLayouts } from '../../../student-code/records/learn-layouts';
import { Ledger } from '../../../student-code/records/ledger';
import { RealPartition } from '../../../student-code/records/partition';
import { dPartitionShape } from '../../../student-code/records/shapes';
import { LINKED_END, RAM_END } from '../layout';
import type { WriteGuard } from '../monitor';
import type { WasmMachine } from '../wasm-machine';
import { outside, payloadHit } from './guards';
import { partitionWorkload } from './partition-workload';
import { PartitionTraceHeap } from './partition-trace';
import type { Served, SourceLab, Surroundings } from './source-lab';

/** A probe of all RAM takes about a million lines. */
const BOOT_PATIENCE_MS = 40_000;
const SCREEN = { start: 0xb8000, size: 0x8000 };
const OF_A_HANDLE = ['holes', 'blocks', 'stats'];
const OF_THE_HEAP = ['malloc', 'free', 'realloc', 'heap'];

interface Learnt {
  readonly layouts: Layouts;
  /** The function that each built-in goes to. */
  readonly addresses: ReadonlyMap<string, Address>;
  /** The heaps that pMemInit has made. */
  readonly booted: Ledger;
  readonly bootBug: KernelBug | undefined;
}

export async function openPartitionLab(machine: WasmMachine): Promise<SourceLab | undefined> {
  const { file } = machine;
  const functions = memoryFunctions(file).filter(({ name }) => !OF_THE_HEAP.includes(name) || file.isNamed('malloc'));
  const addresses = new Map(
    Object.keys(partitionCalls).flatMap((name) => {
      const found = functionFor(functions, name);
      return found ? [[name, found.symbol.address] as const] : [];
    }),
  );
  const kinds = ['dPartition', 'eFPartition'].filter((kind) =>
    [...addresses.keys()].some((name) => name.startsWith(kind)),
  );
  const ownsHeap = addresses.has('malloc');
  if (kinds.length === 0 && !ownsHeap) return undefined;
  // A function that cannot be run here says so when the lab calls it.
  const layouts = await learnLayouts(machine).catch(noLayouts);
  machine.restore();
  const bootBug = ownsHeap ? runMemInit(machine) : undefined;
  const booted = new Ledger(file, () => machine.view(), new CallContext(), layouts);
  if (ownsHeap) await booted.catchUp();
  const learnt = Object.freeze({ layouts, addresses, booted, bootBug });
  const ofKinds = Object.keys(partitionCalls).filter((name) => kinds.some((kind) => name.startsWith(kind)));
  return {
    names: new Set([...ofKinds, ...OF_A_HANDLE, ...(ownsHeap ? OF_THE_HEAP : [])]),
    ownsHeap,
    workload: () =>
      partitionWorkload((name) => addresses.has(name) && file.isNamed(functionFor(functions, name)?.name ?? name)),
    start: (surroundings) => new ServedPartitions(learnt, surroundings),
  };
}

function noLayouts(error: unknown): Layouts {
  if (error instanceof InputError) return {};
  throw error;
}

function runMemInit(machine: WasmMachine): KernelBug | undefined {
  const init = machine.file.symbol('pMemInit');
  machine.monitor.isProbing = true;
  const outcome = init && machine.call(init.address, [], { patienceMs: BOOT_PATIENCE_MS, stackByte: 0 });
  machine.monitor.isProbing = false;
  machine.process.takeOutput();
  machine.finishBoot();
  return outcome && outcome.kind !== 'returned' ? bugOf('pMemInit()', outcome) : undefined;
}

class ServedPartitions implements Served, PartitionHost {
  readonly ledger: Ledger;
  readonly layouts: Layouts;
  private readonly machine: WasmMachine;
  private readonly twins: PartitionTwins | undefined;

  constructor(
    private readonly learnt: Learnt,
    private readonly surroundings: Surroundings,
  ) {
    const { caller, kernel, againstEmulator } = surroundings;
    const machine = (this.machine = caller.machine);
    this.layouts = learnt.layouts;
    this.ledger = new Ledger(
      machine.file,
      () => machine.view(),
      caller.context,
      this.layouts,
      kernel.allocators,
      machine.ram,
    );
    this.ledger.adopt(learnt.booted);
    this.twins = againstEmulator ? new PartitionTwins(this) : undefined;
  }

  /** This machine answers at once, so no answer here is a promise. */
  perform(builtin: Builtin, args: Arguments): Value | undefined {
    const { name } = builtin;
    const call = partitionCalls[name];
    if (!call && name !== 'heap' && !this.ledger.partitionWith(Number(args[0]))) return undefined;
    if (name.endsWith('Init') || name.endsWith('TotalSize')) {
      requireOptions(builtin, args, name === 'dPartitionInit' ? partitionFacts(this.layouts) : {});
    }
    const result = (call?.(this, args as never) ?? lookups[name]?.(this.ledger, args as never)) as Value;
    if (this.twins) requireSame(builtin, args, this.twins.repeat(name, args, result));
    return result;
  }

  notes(): string[] {
    return this.ledger.unknownLayouts();
  }

  traceHeap(size: number): TraceHeap | undefined {
    const { addresses } = this.learnt;
    const perform = (name: string, ...given: number[]): number => {
      const builtin = BUILTINS.get(name) as Builtin;
      return Number(
        this.perform(
          builtin,
          builtin.parameters.map((parameter, index) => given[index] ?? parameter.default),
        ),
      );
    };
    if (addresses.has('malloc')) return new PartitionTraceHeap(this.heapOf(), this.machine.ram, perform, true);
    if (!addresses.has('dPartitionInit')) return undefined;
    const { start } = this.machine.room;
    const partition = this.ledger.partitionWith(perform('dPartitionInit', start, Math.min(size, RAM_END - start)));
    return partition && new PartitionTraceHeap(partition, this.machine.ram, perform, false);
  }

  call(name: string, args: readonly number[], territory?: Territory): number {
    const address = this.learnt.addresses.get(name);
    if (address === undefined) {
      throw new InputError(
        t('{0} has no function named {1}, so a lab on it cannot call that', this.machine.file.path, name),
      );
    }
    const ignoresResult = /free|Walk/i.test(name);
    const early = name === 'dPartitionInit' ? this.showEarly(args) : undefined;
    const result = this.surroundings.caller.call({
      name,
      address,
      args,
      guard: territory && this.guardOf(territory),
      ignoresResult,
      doubt: name === 'malloc' ? () => this.unsetHandles() : undefined,
    });
    if (early) this.ledger.allocators.remove(early);
    return result;
  }

  walk(name: string, partition: RealPartition): number {
    return this.call(name, [partition.shape.handle], { region: partition });
  }

  heapOf(address?: Address): RealPartition {
    if (this.learnt.bootBug) throw this.learnt.bootBug;
    return this.ledger.heapOf(address, Math.max(LINKED_END, this.machine.staticEnd));
  }

  hasMemory(start: Address, end: Address): boolean {
    if (start < this.machine.staticEnd) return this.isVariable(start, end);
    return end <= RAM_END;
  }

  /** Some kernels make malloc's heap later in their boot, but we run only pMemInit. */
  private unsetHandles(): string | undefined {
    const { file, ram } = this.machine;
    const unset = file.symbols.filter((symbol) => mayHoldHandle(symbol) && ram.read32(symbol.address) === 0);
    if (unset.length === 0) return undefined;
    return t(
      'This may not be a bug. Only pMemInit has run, not the rest of your boot code, and this is still 0: {0}. If other functions make the heap, call them at the start of the lab.',
      unset.map(({ name }) => name).join(', '),
    );
  }

  private isVariable(start: Address, end: Address): boolean {
    return this.machine.file.debugInfo.globals.some(
      ({ address, type }) => start >= address && end <= address + type.size,
    );
  }

  /** So that the views follow Init line by line. */
  private showEarly([start = 0, size = 0]: readonly number[]): RealPartition | undefined {
    const layout = this.layouts.dPartition;
    return layout && this.ledger.add(dPartitionShape(layout, start + layout.handle, start, size));
  }

  private guardOf({ region, released }: Territory): WriteGuard {
    const { heap } = this.machine.process;
    const blocks = region instanceof RealPartition ? region.blocks : undefined;
    return (address, length) => {
      const miss = outside(region, address, length);
      if (miss === undefined) return blocks && payloadHit(blocks, address, length, released);
      return heap.holds(address) || outside(SCREEN, address, length) === undefined ? undefined : miss;
    };
  }
}
