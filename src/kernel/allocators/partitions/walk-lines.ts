import { hex } from '../../../base/format';
import type { RecordLayout } from '../../../model/allocator-state';
import type { BlockRegion } from '../../../decode/eeb-chain';
import { FLAG, FREE, USED } from '../../../decode/flag-blocks';
import type { Decoded } from '../../../decode/records';
import type { Address } from '../../../machine/memory';

/** The USTC course prints this field under a shorter name. */
const PRINTED_NAMES: Readonly<Record<string, string>> = { next_start: 'next' };

/** The lines of USTC's WalkByAddr, which are never translated: `EMB(start=0x105af8, size=0x14, nextStart=0x0)`. */
export function walkLines({ handle, entries = [], holes, holeLayout }: Decoded): string[] {
  const records = handle ? [handle, ...entries] : entries;
  return [
    ...records.map(({ layout, address, values }) => line(layout, address, values)),
    ...(holeLayout ? holes.map(({ start, values = [] }) => line(holeLayout, start, values)) : []),
  ];
}

/** The handle, then every flag, whether its block is free or not. */
export function flagLines({ handle, holes, damage }: Decoded, { first, end, stride }: BlockRegion): string[] {
  const lines = walkLines({ handle, holes: [] });
  const free = new Set(holes.map(({ start }) => start - FLAG.bytes));
  for (let flag = first; flag < (damage?.address ?? end); flag += stride) {
    lines.push(line(FLAG, flag, [free.has(flag) ? FREE : USED]));
  }
  return lines;
}

function line(layout: RecordLayout, start: Address, values: readonly number[]): string {
  const fields = layout.fields.map(({ name }, index) => `${PRINTED_NAMES[name] ?? name}=${hex(values[index] ?? 0)}`);
  return `${layout.name}(start=${hex(start)}, ${fields.join(', ')})`;
}
