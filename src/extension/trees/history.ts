/** The History view: the kernel calls, of which only those on screen are fetched. */
import { t } from '../../base/messages';
import type { CallEntry } from '../../debug/protocol/requests';
import { presentCall, type SessionState, type Whereabouts } from '../../model/session-state';
import { groupedSlice, type Slice } from './groups';
import { joined, type Mark, type Sought, type TreeNode } from './node';
import { siteText } from './records';

/** The calls that have arrived, by number. */
export interface CallSource {
  /** The first call that is still kept. */
  readonly first: number;
  /** Returns what it has of calls `from + 1` to `to`, and requests the rest. */
  read(slice: Slice): readonly (CallEntry | undefined)[];
}

type Position = Pick<SessionState, 'call' | 'calls' | 'canTravel' | 'where'>;

export function historyTree(position: Position, source: CallSource): TreeNode[] {
  const { canTravel, where } = position;
  const present = presentCall(position);
  const calls = Math.max(position.calls, present);
  const markAt = (call: number): Mark | undefined =>
    call === present ? 'present' : call > present ? 'future' : undefined;
  const holding = (first: number, last: number) => (sought: Sought) =>
    sought.kind === 'call' && sought.call >= first && sought.call <= last;

  const row = (call: number, entry: CallEntry | undefined): TreeNode => ({
    id: `call/${call}`,
    label: entry?.text ?? '…',
    description: entry && joined(entry.failure ?? (entry.result !== '' && `= ${entry.result}`), siteText(entry.site)),
    details: [t('Call {0}', call), canTravel ? t('Click to go to the moment just after this call') : ''],
    icon: iconOf(entry),
    mark: markAt(call),
    holds: holding(call, call),
    ...(canTravel ? { call } : { site: entry?.site }),
  });

  // A running call has no result yet. When it runs for the first time, it is not in the history either.
  const unfinishedRow = ({ call: label = '', site }: Whereabouts): TreeNode => ({
    id: `call/${present}`,
    label,
    description: joined(t('running'), siteText(site)),
    details: [t('Call {0}', present)],
    mark: 'present',
    holds: holding(present, present),
    ...(canTravel && present <= position.calls ? { call: present } : { site }),
  });
  const rows = ({ from, to }: Slice): TreeNode[] => {
    const entries = source.read({ from, to: Math.min(to, position.calls) });
    return Array.from({ length: to - from }, (_, at) => {
      const call = from + at + 1;
      return call === present && where?.call !== undefined ? unfinishedRow(where) : row(call, entries[at]);
    });
  };

  const start: TreeNode =
    source.first > 1
      ? { id: 'dropped', label: t('Calls before {0} were not kept', source.first), icon: 'info' }
      : { ...row(0, undefined), label: t('Start'), details: [t('Before the first kernel call')], icon: 'debug-start' };
  const rest = groupedSlice(
    'calls',
    { from: source.first - 1, to: calls },
    {
      rows,
      summary: ({ from, to }) => ({
        description: present > from && present <= to ? t('now at {0}', present) : undefined,
        mark: present <= from ? 'future' : undefined,
        holds: holding(from + 1, to),
      }),
    },
  );
  return [start, ...rest];
}

function iconOf(entry: CallEntry | undefined): string {
  if (entry?.failure) return entry.failure === 'out-of-memory' ? 'warning' : 'error';
  return entry?.group ? { alloc: 'add', free: 'remove' }[entry.group] : 'circle-small-filled';
}
