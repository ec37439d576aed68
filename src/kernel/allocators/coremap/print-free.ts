import { t } from '../../../base/messages';
import type { Coremap } from './coremap';

/** The lines of printFree: an entry a line, in the table's order, under the names of the course's C. */
export function freeTableLines(coremap: Coremap): string[] {
  const rover = coremap.rover();
  const lines = coremap
    .holes()
    .map(({ start, size }) => `map(m_addr=${start}, m_size=${size})${start === rover ? ' <- rover' : ''}`);
  return lines.length > 0 ? lines : [t('the free table is empty')];
}
