/** `--against-emulator`: repeats the calls of a student's heap and partitions on the emulator. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Builtin } from '../../language/catalogue/declaration';
import type { Address } from '../../machine/memory';
import { formatCall } from '../../runtime/interpreter/call';
import { type Arguments, KernelBug } from '../../runtime/targets/target';
import type { Value } from '../../runtime/values/value';
import type { RealPartition } from '../records/partition';
import type { PartitionHost } from './partition-calls';
import { Twin } from './twin';

/** One call's results, in words that are equal if they agree. */
export type Results = readonly [kernel: string, emulator: string];

export function requireSame(builtin: Builtin, args: Arguments, results: Results | undefined): void {
  if (!results || results[0] === results[1]) return;
  const call = formatCall({ builtin, args });
  throw new KernelBug('differs', t('{0} gives {1} on the kernel, but {2} on the emulator', call, ...results));
}

export class PartitionTwins {
  /** Undefined for a heap that the emulator cannot imitate. */
  private readonly twins = new Map<RealPartition, Twin | undefined>();

  constructor(
    private readonly host: PartitionHost,
    /** The twin for a partition that starts there, if it is not to have one of its own. */
    private readonly shared?: (start: Address) => Twin | undefined,
  ) {}

  /** For a call that has just given `result`. Undefined if there is nothing to compare. */
  repeat(name: string, args: Arguments, result: Value): Results | undefined {
    const { host } = this;
    const [first = 0, ...rest] = args;
    if (name === 'eFPartitionTotalSize') return [showResult(result), showResult(Twin.forRegion(0, 0).call(name, args))];
    if (name.endsWith('Init')) return this.repeatInit(name, args, host.ledger.partitionWith(Number(result)));
    if (name === 'malloc') return this.repeatOn(host.heapOf(Number(result)), 'dPartitionAlloc', args, result);
    if (name === 'free' && first !== 0)
      return this.repeatOn(host.heapOf(Number(first)), 'dPartitionFree', args, result);
    if (name === 'realloc') this.giveUp(host.heapOf(Number(result)));
    const partition = /Partition(Alloc|Free)|^holes$/.test(name) && host.ledger.partitionWith(Number(first));
    return partition ? this.repeatOn(partition, name, rest, result) : undefined;
  }

  /** Each kernel chooses its own handles, so only success or refusal is compared. */
  private repeatInit(name: string, [, ...rest]: Arguments, partition: RealPartition | undefined): Results | undefined {
    if (!partition) return undefined;
    const { start, size } = partition;
    const twin = this.shared?.(start) ?? Twin.forRegion(start, size);
    this.twins.set(partition, twin);
    return twin.call(name, [start + twin.shift, ...rest]) === 0 ? [t('a handle'), 'NULL'] : undefined;
  }

  private repeatOn(partition: RealPartition, name: string, args: Arguments, result: Value): Results | undefined {
    const twin = this.twins.has(partition) ? this.twins.get(partition) : this.imitate(partition);
    if (!twin) return undefined;
    const start = partition.start + twin.shift;
    if (!name.includes('Free'))
      return [showResult(result, partition.start), showResult(twin.call(name, [start, ...args]), start)];
    twin.call(name, [start, Number(args[0]) + twin.shift]);
    return undefined;
  }

  /** A lab cannot give a heap its header and rounding, so the twin takes the kernel's. */
  private imitate(heap: RealPartition): Twin | undefined {
    const { fit, align, header } = this.host.layouts.dPartition ?? {};
    const isFresh = heap.blocks.live().every(({ site }) => site.source !== 'boot');
    if (!heap.shape.reader || !isFresh || !align || (header !== 4 && header !== 8)) return this.giveUp(heap);
    const twin = Twin.forRegion(heap.start, heap.size);
    twin.callWith('dPartitionInit', { start: heap.start + twin.shift, size: heap.size, fit, align, header });
    this.twins.set(heap, twin);
    return twin;
  }

  private giveUp(heap: RealPartition): undefined {
    const isNews = !this.twins.has(heap) || this.twins.get(heap) !== undefined;
    if (isNews)
      this.host.ledger.context.print(t("(malloc is not compared: the emulator cannot imitate this kernel's heap.)"));
    this.twins.set(heap, undefined);
    return undefined;
  }
}

/** A number or a list of holes. With `start`, addresses are given by their offset from it. */
export function showResult(value: Value, start?: Address): string {
  if (!Array.isArray(value)) {
    if (start === undefined) return hex(Number(value));
    return value === 0 ? 'NULL' : `start + ${hex(Number(value) - start)}`.replace('+ -', '- ');
  }
  const holes = (value as number[][]).map(([address = 0, size = 0]) => `[${showResult(address, start)}, ${hex(size)}]`);
  return `[${holes.join(', ')}]`;
}
