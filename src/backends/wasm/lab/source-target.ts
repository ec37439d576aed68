import { basename } from 'node:path';
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { BOOT_SITE, Refusal } from '../../../kernel/core/context';
import type { Kernel } from '../../../kernel/core/kernel';
import { roundUp } from '../../../kernel/core/sizes';
import type { FlatOptions } from '../../../kernel/flat/boot';
import { FlatKernel } from '../../../kernel/flat/flat-kernel';
import type { Builtin } from '../../../language/catalogue/declaration';
import type { Snapshot } from '../../../model/snapshot';
import { startFlat } from '../../../runtime/builtins/boot';
import { argumentsByName } from '../../../runtime/interpreter/call';
import type { TraceHeap } from '../../../runtime/scripts/trace-heap';
import { Emulator, type StudentSource } from '../../../runtime/targets/emulator';
import type { Arguments, Performer } from '../../../runtime/targets/target';
import { requireOptions } from '../../../student-code/lab/options';
import { KERNEL_END, RAM_END, SPARE_HEAP } from '../layout';
import type { WasmMachine } from '../wasm-machine';
import { callOwn, type OwnFunction, ownFunctions } from './own-functions';
import { SourceCaller } from './source-caller';
import type { Served, SourceLab } from './source-lab';

export interface SourceOptions {
  readonly againstEmulator?: boolean;
  /** The debugger is to stop on the lines of the C. */
  readonly isDebugged?: boolean;
}

/**
 * The emulator, with a student's compiled source in its RAM. The functions that the source defines run from the source.
 * The rest is emulated in the same memory. So history, data breakpoints and the checks of a lab's own accesses work
 * unchanged.
 */
export class SourceTarget extends Emulator {
  override readonly source: StudentSource;
  private readonly caller: SourceCaller;
  private readonly own: ReadonlyMap<string, OwnFunction>;
  private served: readonly Served[] = [];
  private hidesHeap: boolean;

  constructor(
    readonly machine: WasmMachine,
    readonly labs: readonly SourceLab[],
    private readonly options: SourceOptions,
  ) {
    super();
    this.caller = new SourceCaller(machine, this.context, options.isDebugged ?? false);
    this.hidesHeap = this.ownsHeap;
    this.own = ownFunctions(machine.file, (name) => labs.some(({ names }) => names.has(name)));
    const name = basename(machine.file.path);
    this.source = Object.freeze({
      name,
      functions: this.own,
      traces: ['malloc-trace', ...(labs.some(({ names }) => names.has('coremapInit')) ? ['commands'] : [])],
      coremapSize: labs.find((lab) => lab.coremapSize)?.coremapSize,
      traceHeap: (size: number) => this.traceHeap(size),
    });
  }

  override performer(builtin: Builtin): Performer {
    const { name } = builtin;
    if (name === 'boot') return (args) => this.bootAsked(builtin, args);
    const own = this.own.get(name);
    const serving = this.labs.flatMap(({ names }, index) => (names.has(name) ? [index] : []));
    const rest: Performer = own ? (args) => callOwn(this.caller, own, args) : super.performer(builtin);
    if (!own && serving.length === 0) return rest;
    return (args) => {
      this.requireBoot();
      for (const index of serving) {
        const result = this.served[index]?.perform(builtin, args);
        if (result !== undefined) return result;
      }
      return rest(args);
    };
  }

  override reset(): void {
    super.reset();
    this.served = [];
  }

  override snapshot(): Snapshot {
    const snapshot = super.snapshot();
    const { booted } = this;
    const isIdle =
      booted instanceof FlatKernel && booted.heap.blocks.live().every(({ site }) => site.source === 'boot');
    const hidden = this.hidesHeap && isIdle ? booted.heap.id : undefined;
    const notes = [...(snapshot.notes ?? []), ...this.served.flatMap((each) => each.notes?.() ?? [])];
    // The shell's commands lie in the heap that is hidden.
    const commands = hidden === undefined ? snapshot.commands : undefined;
    return { ...snapshot, allocators: snapshot.allocators.filter(({ id }) => id !== hidden), commands, notes };
  }

  protected override startKernel(options: FlatOptions = {}): Kernel {
    const { machine, context } = this;
    machine.ram.onWrite = undefined;
    machine.restore();
    const kernelEnd = Math.max(options.kernelEnd ?? KERNEL_END, roundUp(machine.staticEnd, 16));
    const place = this.hidesHeap
      ? { kernelEnd: SPARE_HEAP.start, heapEnd: SPARE_HEAP.start + SPARE_HEAP.size }
      : { kernelEnd };
    const kernel = startFlat(this, { fit: options.fit, ...place, memory: machine.ram });
    const surroundings = { caller: this.caller, kernel, againstEmulator: this.options.againstEmulator ?? false };
    this.served = this.labs.map((lab) => lab.start(surroundings));
    // What boot prints is about a heap that the lab will not use.
    if (this.hidesHeap) context.notices = [];
    return kernel;
  }

  private get ownsHeap(): boolean {
    return this.labs.some(({ ownsHeap }) => ownsHeap);
  }

  private requireBoot(): Kernel {
    return this.kernel;
  }

  private bootAsked(builtin: Builtin, args: Arguments): 1 {
    const { kernel, fit, kernelEnd } = argumentsByName({ builtin, args });
    if (this.booted)
      throw new InputError(t('the machine has booted already: call boot only once, before any other kernel call'));
    if (kernel !== 'flat')
      throw new InputError(
        t('a source file runs without paging; for a kernel with paging, use --kernel to run it in QEMU'),
      );
    requireOptions(builtin, args, { ram: RAM_END, ...(this.ownsHeap ? {} : { fit, kernelEnd }) });
    this.booted = this.startKernel({ fit, kernelEnd } as FlatOptions);
    return 1;
  }

  private traceHeap(size: number): TraceHeap {
    this.hidesHeap = true;
    this.context.site = Object.freeze({ ...BOOT_SITE, name: 'heap' });
    this.requireBoot();
    try {
      for (const served of this.served) {
        const heap = served.traceHeap?.(size);
        if (heap) return heap;
      }
    } catch (error) {
      throw error instanceof Refusal ? new InputError(error.message) : error;
    }
    throw new InputError(
      t('{0} cannot run a malloc trace: it defines no mm_malloc, malloc or dPartitionAlloc', this.source.name),
    );
  }
}
