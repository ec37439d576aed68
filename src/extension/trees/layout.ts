/** Which views a machine needs, and which of them holds what. */
import { translates, type Focus, type Snapshot } from '../../model/snapshot';

/** From the top of the side bar down. */
export const MACHINE_VIEWS = ['chains', 'frames', 'pageTables', 'pools'] as const;
export type MachineView = (typeof MACHINE_VIEWS)[number];

export function viewsFor(snapshot: Snapshot): MachineView[] {
  const { allocators, notes = [], pager, pools } = snapshot;
  const applies = {
    chains: allocators.length + notes.length > 0,
    frames: pager?.policy !== undefined,
    pageTables: translates(snapshot),
    pools: pools.length > 0,
  };
  return MACHINE_VIEWS.filter((view) => applies[view]);
}

/** Empty pools would only take room from the page tables. */
export function viewsInUse(snapshot: Snapshot): MachineView[] {
  const { pools, focus } = snapshot;
  const usesPools = pools.some(({ blocks }) => blocks.length > 0) || (focus && viewOf(focus, snapshot) === 'pools');
  return viewsFor(snapshot).filter((view) => view !== 'pools' || usesPools);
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
