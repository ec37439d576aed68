/** Where the heaps lie. Each is known from its call of dPartitionInit, so no layout is needed. */
import { byteSize, hex } from '../../base/format';
import { t } from '../../base/messages';
import type { Range } from '../../student-code/machine';
import type { BootHeap, WholeMachine } from '../../student-code/whole-machine';
import { placeOf } from '../core/places';
import type { Problem } from './problem';

const MiB = 1024 * 1024;
/** The screen's memory and the BIOS. */
const PC_HOLE: Range = { start: 0xa0000, size: 0x60000 };
/** Rounding, and what the BIOS keeps at the end of RAM. */
const UNREMARKABLE_LOSS = MiB / 2;

export const endOf = ({ start, size }: Range): number => start + size;
export const overlap = (a: Range, b: Range): boolean => a.start < endOf(b) && b.start < endOf(a);
export const contains = (outer: Range, inner: Range): boolean =>
  outer.start <= inner.start && endOf(inner) <= endOf(outer);

export const describeHeap = (heap: Range): string => t('the heap from {0} to {1}', hex(heap.start), hex(endOf(heap)));

/** Leaves out each heap that a later heap replaces by starting at the same address. */
export function standingHeaps({ heaps }: WholeMachine): BootHeap[] {
  return heaps.filter(({ start }, index) => heaps.findLastIndex((other) => other.start === start) === index);
}

/** The first thing that is wrong with each heap. */
export function judgePlaces(machine: WholeMachine): Problem[] {
  const heaps = standingHeaps(machine);
  return heaps.flatMap((heap, index) => {
    const [kind, message] = misplacement(machine, heap, heaps.slice(0, index)) ?? [];
    return kind && message ? [{ kind, message, ...placeOf(heap.site, true) }] : [];
  });
}

function misplacement(
  { ram, loaded, file, lessons }: WholeMachine,
  heap: BootHeap,
  earlier: readonly BootHeap[],
): [kind: string, message: string] | undefined {
  const call = `dPartitionInit(${hex(heap.start)}, ${hex(heap.size)})`;
  if (heap.start === 0)
    return [
      'heap-at-zero',
      t('{0} makes a heap at address 0, which is NULL. Does memTest set the global pMemStart?', call),
    ];
  if (heap.size >= 2 ** 31)
    return [
      'heap-outside-ram',
      t('{0} is given a size of {1}: a subtraction has gone below zero.', call, heap.size - 2 ** 32),
    ];
  if (endOf(heap) > ram)
    return [
      'heap-outside-ram',
      t('{0} makes a heap that ends at {1}, but the RAM ends at {2}.', call, hex(endOf(heap)), hex(ram)),
    ];
  const kernel = loaded.find((range) => overlap(range, heap));
  const isInArray = file.symbols.some(
    ({ isCode, address, size }) => !isCode && contains({ start: address, size }, heap),
  );
  if (kernel && !isInArray) {
    const [start, end] = [hex(kernel.start), hex(endOf(kernel))];
    return [
      'heap-on-kernel',
      t('{0} makes a heap that overlaps the kernel, which lies from {1} to {2}.', call, start, end),
    ];
  }
  if (lessons.stack !== undefined && overlap(heap, { start: lessons.stack, size: 4 }))
    return [
      'heap-on-kernel',
      t("{0} makes a heap that overlaps the kernel's stack, which is at {1}.", call, hex(lessons.stack)),
    ];
  if (overlap(heap, PC_HOLE))
    return [
      'heap-outside-ram',
      t('{0} makes a heap that overlaps the video memory and the BIOS, from 0xa0000 to 0x100000.', call),
    ];
  // A heap that lies wholly inside another may be a block of that one. The test of malloc finds out.
  const other = earlier.find((each) => overlap(each, heap) && !contains(each, heap) && endOf(each) <= ram);
  return other && ['heaps-overlap', t('{0} makes a heap that overlaps {1}.', call, describeHeap(other))];
}

/** The RAM above the kernel, and how much of it the heaps have. */
export function coverOf(machine: WholeMachine): { free: number; covered: number } {
  const heaps = standingHeaps(machine);
  const outermost = heaps.filter((heap) => !heaps.some((other) => other !== heap && contains(other, heap)));
  const kernelEnd = Math.max(MiB, ...machine.loaded.map(endOf).filter((end) => end <= machine.ram));
  return { free: machine.ram - kernelEnd, covered: outermost.reduce((sum, { size }) => sum + size, 0) };
}

/** Advice, for heaps that are placed correctly: the RAM that they leave out is wasted, but nothing breaks. */
export function judgeCover(machine: WholeMachine): Problem[] {
  const { free, covered } = coverOf(machine);
  const last = machine.heaps.at(-1);
  if (!last || free - covered < UNREMARKABLE_LOSS) return [];
  const message = t(
    'The heaps cover {0} of the {1} above the kernel, so {2} can never be allocated.',
    byteSize(covered),
    byteSize(free),
    byteSize(free - covered),
  );
  return [{ kind: 'memory-unused', message, ...placeOf(last.site, true) }];
}
