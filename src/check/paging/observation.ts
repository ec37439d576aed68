/** What the kernel's own records say at one moment. */
import type { PoolId } from '../../student-code/page-pools';
import { type Mappings, readMappings, type WholeMachine } from '../../student-code/whole-machine';
import type { Address } from '../../machine/memory';
import type { FoundPool } from '../../student-code/page-pools';

export interface Observation extends Mappings {
  /** For each pool with a bitmap, a 1 for each used page. */
  readonly used: Partial<Record<PoolId, Uint8Array>>;
}

interface Observed {
  readonly machine: WholeMachine;
  readonly pools: Readonly<Record<'kernel' | 'user' | 'kernelVirtual', FoundPool>>;
  readonly cr3: Address | undefined;
}

/**
 * Reading the page tables is most of the cost.
 * Pass the old `mappings` if they cannot have changed, or true to read them.
 */
export async function observe({ machine, pools, cr3 }: Observed, mappings: Mappings | true): Promise<Observation> {
  const used: Observation['used'] = {};
  for (const { id, bitmap, pages } of Object.values(pools)) {
    if (bitmap === undefined) continue;
    const bytes = await machine.read(bitmap, Math.ceil(pages / 8));
    used[id] = new Uint8Array(pages).map((_, page) => ((bytes[page >> 3] ?? 0) >> (page & 7)) & 1);
  }
  if (mappings !== true) return { ...mappings, used };
  return { ...(cr3 === undefined ? { tables: new Set(), frames: new Map() } : await readMappings(machine, cr3)), used };
}
