/** Which views a machine needs, and which of them holds what. */
import type { Focus, Snapshot } from '../../model/snapshot';

/** From the top of the side bar down. */
export const MACHINE_VIEWS = ['chains', 'frames', 'pageTables', 'pools'] as const;
export type MachineView = (typeof MACHINE_VIEWS)[number];

export function viewsFor({ allocators, notes = [], pager, pageTables, pools, focus }: Snapshot): MachineView[] {
  const applies = {
    chains: allocators.length + notes.length > 0,
    frames: pager?.policy !== undefined,
    pageTables: pageTables !== undefined,
    pools: pools.some(({ id, blocks }) => blocks.length > 0 || (focus?.kind === 'node' && focus.allocator === id)),
  };
  return MACHINE_VIEWS.filter((view) => applies[view]);
}

export function viewOf(focus: Focus, { pools, pager }: Snapshot): MachineView {
  switch (focus.kind) {
    case 'node':
      return pools.some(({ id }) => id === focus.allocator) ? 'pools' : 'chains';
    case 'tlb':
      return pager?.policy === undefined ? 'pageTables' : 'frames';
    case 'frame':
      return 'frames';
    default:
      return 'pageTables';
  }
}
