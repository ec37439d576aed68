/** The Stop At view: the breakpoints on every allocation and free, and the watches set from other views. */
import { t } from '../../base/messages';
import type { Watch } from '../../debug/protocol/requests';
import type { TreeNode } from './node';

/** A check box's id is the name of its function breakpoint. */
export function stopsTree(enabled: ReadonlySet<string>, watches: readonly Watch[]): TreeNode[] {
  const box = (id: string, description: string) => ({ id, label: id, description, checked: enabled.has(id) });
  return [
    box('alloc', t('before every allocation')),
    box('free', t('before every free')),
    ...watches.map((watch) => ({
      id: watchId(watch),
      label: watch.label,
      description: watch.kind === 'write' ? t('when written') : t('when freed'),
      icon: 'debug-breakpoint-data',
      watch,
    })),
  ];
}

/** The same for two watches that stop at the same moments. */
export function watchId(watch: Watch): string {
  if (watch.kind === 'free') return `free/${watch.allocator}/${watch.address}/${watch.call}`;
  return `write/${watch.range.space}/${watch.range.address}/${watch.range.length}`;
}
