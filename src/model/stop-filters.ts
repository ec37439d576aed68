import { t } from '../base/messages';

/** These filters can also be given as the names of function breakpoints. */
export const CALL_GROUPS: readonly string[] = ['alloc', 'free'];

/** A kind of moment that a run can stop at: a box under Stop At, and an exception filter for other editors. */
export interface StopFilter {
  readonly id: string;
  readonly label: string;
  /** When it stops, such as `before every free`. */
  readonly description: string;
  /** A condition that suits it. */
  readonly example: string;
  /** Whether it is ticked at first. */
  readonly isOn: boolean;
}

export function stopFilters(): StopFilter[] {
  const filter = (id: string, label: string, description: string, example: string, isOn = false) => ({
    id,
    label,
    description,
    example,
    isOn,
  });
  return [
    filter('alloc', t('On alloc'), t('before every allocation'), 'size > 0x40'),
    filter('free', t('On free'), t('before every free'), 'address == a'),
    filter('out-of-memory', t('Out of memory'), t('after a request fails'), 'size < 0x100'),
    filter('memory-error', t('Memory errors'), t('such as an overflow'), 'kind == "overflow"', true),
    filter('expect', t('Failed expectations'), t('after an expectation fails'), 'i > 3', true),
    filter('page-fault', t('Page faults'), t('after a page is brought in'), 'pagingStats().faults > 3'),
    filter('evict', t('Evictions'), t('after an eviction'), 'pagingStats().writes > 0'),
  ];
}
