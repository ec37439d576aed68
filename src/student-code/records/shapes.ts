/** From a kernel's layouts to the shape of one of its partitions. */
import { decodeEebChain } from '../../decode/eeb-chain';
import { decodeEmbChain } from '../../decode/emb-chain';
import { wordLayout } from '../../decode/records';
import type { ReadonlyMemory, Address } from '../../machine/memory';
import { withOwnNames } from './own-names';
import type { DLayout, EFLayout } from './layouts';
import type { Reader, Shape } from './partition';

export function dPartitionShape(layout: DLayout | undefined, handle: Address, start: Address, size: number): Shape {
  return { kind: 'dPartition', handle, start, size, reader: layout && chainReader(layout, start, size) };
}

function chainReader({ shape, first, header, usedUncounted, names }: DLayout, start: Address, size: number): Reader {
  const keepsSize = usedUncounted !== undefined && shape.emb.size < header;
  return {
    first: start + first,
    header,
    headerLayout: keepsSize
      ? { ...wordLayout('header', { [names?.hole?.fields[shape.emb.size] ?? 'size']: shape.emb.size }), bytes: header }
      : undefined,
    decode: (memory) =>
      withOwnNames(decodeEmbChain(memory, { handle: start, first: start + first, end: start + size }, shape), names),
    lengthAt: (memory, block) => (keepsSize ? memory.read32(block + shape.emb.size) + usedUncounted : undefined),
  };
}

interface EqualBlocks {
  readonly handle: Address;
  readonly start: Address;
  readonly perSize: number;
  readonly n: number;
}

/** Just after Init. `totalSize` serves where the layout is unknown. */
export function eFPartitionShape(
  layout: EFLayout | undefined,
  memory: ReadonlyMemory,
  { handle, start, perSize, n }: EqualBlocks,
  totalSize: number,
): Shape {
  const known = { kind: 'eFPartition', handle, start, perSize } as const;
  if (!layout) return { ...known, size: totalSize, reader: undefined };
  const { shape, header, uncounted } = layout;
  // Some kernels round the size in the handle but not their blocks, so the new chain is more reliable.
  const head = memory.read32(start + shape.handle.firstFree);
  const seen = Math.abs(memory.read32(head + shape.eeb.next_start) - head);
  const told = memory.read32(start + shape.handle.perSize) + uncounted;
  const stride = Math.max(1, n > 1 && seen >= perSize && seen < told ? seen : told);
  const first = start + layout.first;
  const end = first + n * stride;
  const reader: Reader = {
    first,
    header,
    decode: (bytes) => withOwnNames(decodeEebChain(bytes, { handle: start, first, end, stride }, shape), layout.names),
    lengthAt: () => stride,
  };
  return { ...known, size: end - start, reader };
}
