import { hex } from '../../../base/format';
import { t } from '../../../base/messages';
import type { Builtin } from '../../../language/catalogue/declaration';
import type { Address } from '../../../machine/memory';
import { ACCESSED, DIRTY } from '../../../translation/page-format';
import { formatCall } from '../../../runtime/interpreter/call';
import { type Arguments, KernelBug, type Performer } from '../../../runtime/targets/target';
import { LabRecord, type Value } from '../../../runtime/values/value';
import type { RealPartition } from '../../../student-code/records/partition';
import { cpuCalls } from './cpu-access';
import { KernelTarget } from './kernel-target';
import { pooledRam } from './options';
import { heapOf } from './partition-calls';
import { Twin } from './twin';

/** One call's results, in words that are equal if they agree. */
type Results = readonly [kernel: string, emulator: string];

const LOW_MEMORY = 0x100000;

/** A real kernel whose every call is repeated on the emulator. The lab sees the kernel's results, until one differs. */
export class ComparedTarget extends KernelTarget {
  /** Undefined for a heap that the emulator cannot imitate. */
  private twins = new WeakMap<RealPartition, Twin | undefined>();
  private pagedTwin: Twin | undefined;

  override performer(builtin: Builtin): Performer {
    const perform = super.performer(builtin);
    return async (args) => {
      const result = (await perform(args)) as Value;
      const [kernel, emulator] = this.repeat(builtin, args, result) ?? [];
      if (kernel === undefined || emulator === undefined || kernel === emulator) return result;
      const call = formatCall({ builtin, args });
      throw new KernelBug('differs', t('{0} gives {1} on the kernel, but {2} on the emulator', call, kernel, emulator));
    };
  }

  override reset(): Promise<void> {
    this.twins = new WeakMap();
    this.pagedTwin = undefined;
    return super.reset();
  }

  private get paged(): Twin {
    return (this.pagedTwin ??= new Twin({ kernel: 'paged', ram: pooledRam(this.machine) }));
  }

  private repeat({ name, kernel }: Builtin, args: Arguments, result: Value): Results | undefined {
    const { machine } = this;
    const [first = 0, ...rest] = args;
    if (name in cpuCalls) {
      if (machine.isPaging) this.paged.call(name, args);
      return undefined;
    }
    if (kernel === 'paged' || first instanceof LabRecord) return this.repeatOnPages(name, args, result);
    if (name === 'eFPartitionTotalSize') return [show(result), show(Twin.forRegion(0, 0).call(name, args))];
    if (name.endsWith('Init')) return this.repeatInit(name, args, machine.ledger.partitionWith(Number(result)));
    if (name === 'malloc') return this.repeatOn(heapOf(machine, Number(result)), 'dPartitionAlloc', args, result);
    if (name === 'free' && first !== 0)
      return this.repeatOn(heapOf(machine, Number(first)), 'dPartitionFree', args, result);
    if (name === 'realloc') this.giveUp(heapOf(machine, Number(result)));
    const partition = /Partition(Alloc|Free)|^holes$/.test(name) && machine.ledger.partitionWith(Number(first));
    return partition ? this.repeatOn(partition, name, rest, result) : undefined;
  }

  /** A handle is the kernel's own affair, so only a refusal can differ. */
  private repeatInit(name: string, [, ...rest]: Arguments, partition: RealPartition | undefined): Results | undefined {
    if (!partition) return undefined;
    const { start, size } = partition;
    const twin = this.machine.isPaging && start >= LOW_MEMORY ? this.paged : Twin.forRegion(start, size);
    this.twins.set(partition, twin);
    return twin.call(name, [start + twin.shift, ...rest]) === 0 ? [t('a handle'), 'NULL'] : undefined;
  }

  private repeatOn(partition: RealPartition, name: string, args: Arguments, result: Value): Results | undefined {
    const twin = this.twins.has(partition) ? this.twins.get(partition) : this.imitate(partition);
    if (!twin) return undefined;
    const start = partition.start + twin.shift;
    if (!name.includes('Free')) return [show(result, partition.start), show(twin.call(name, [start, ...args]), start)];
    twin.call(name, [start, Number(args[0]) + twin.shift]);
    return undefined;
  }

  /** A lab cannot give a heap its header and rounding, so the twin takes the kernel's. */
  private imitate(heap: RealPartition): Twin | undefined {
    const { fit, align, header } = this.machine.layouts.dPartition ?? {};
    const isFresh = heap.blocks.live().every(({ site }) => site.source !== 'boot');
    if (!heap.shape.reader || !isFresh || !align || (header !== 4 && header !== 8)) return this.giveUp(heap);
    const twin = Twin.forRegion(heap.start, heap.size);
    twin.callWith('dPartitionInit', { start: heap.start + twin.shift, size: heap.size, fit, align, header });
    this.twins.set(heap, twin);
    return twin;
  }

  private giveUp(heap: RealPartition): undefined {
    const isNews = !this.twins.has(heap) || this.twins.get(heap) !== undefined;
    if (isNews) this.context.print(t("(malloc is not compared: the emulator cannot imitate this kernel's heap.)"));
    this.twins.set(heap, undefined);
    return undefined;
  }

  private repeatOnPages(name: string, args: Arguments, result: Value): Results | undefined {
    if (['pool', 'blocks', 'stats'].includes(name)) return undefined;
    const results = [result, this.paged.call(name, args)] as const;
    if (name.startsWith('release')) return undefined;
    // A real kernel's own code and tables are reached through entries too, and the CPU marks those.
    const isKernels = name === 'pde' || (name === 'pte' && !this.machine.ledger.allocators.owner(Number(args[0])));
    const shown = (value: Value) => show(isKernels ? (Number(value) & ~(ACCESSED | DIRTY)) >>> 0 : value);
    return [shown(results[0]), shown(results[1])];
  }
}

/** A number or a list of holes. With `start`, addresses are given by their offset from it. */
function show(value: Value, start?: Address): string {
  if (!Array.isArray(value)) {
    if (start === undefined) return hex(Number(value));
    return value === 0 ? 'NULL' : `start + ${hex(Number(value) - start)}`.replace('+ -', '- ');
  }
  const holes = (value as number[][]).map(([address = 0, size = 0]) => `[${show(address, start)}, ${hex(size)}]`);
  return `[${holes.join(', ')}]`;
}
