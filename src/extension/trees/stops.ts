/** The Stop At view: a box for each kind of stop, and the watches set from other views. */
import { t } from '../../base/messages';
import type { Watch } from '../../debug/protocol/requests';
import { stopFilters } from '../../model/stop-filters';
import type { TreeNode } from './node';

type BoxOf = (id: string) => { readonly ticked: boolean; readonly condition?: string };

/** The view is small, so the most useful rows are at the top: the watches, then the boxes that start unticked. */
export function stopsTree(boxOf: BoxOf, watches: readonly Watch[]): TreeNode[] {
  const filters = stopFilters().sort((left, right) => Number(left.isOn) - Number(right.isOn));
  return [
    ...watches.map((watch) => ({
      id: watchId(watch),
      label: watch.label,
      description: watch.kind === 'write' ? t('when written') : t('when freed'),
      icon: 'debug-breakpoint-data',
      watch,
    })),
    ...filters.map(({ id, description }) => {
      const { ticked, condition } = boxOf(id);
      return { id, label: id, description: condition ? t('if {0}', condition) : description, checked: ticked };
    }),
  ];
}

/** The same for two watches that stop at the same moments. */
export function watchId(watch: Watch): string {
  if (watch.kind === 'free') return `free/${watch.allocator}/${watch.address}/${watch.call}`;
  return `write/${watch.range.space}/${watch.range.address}/${watch.range.length}`;
}
