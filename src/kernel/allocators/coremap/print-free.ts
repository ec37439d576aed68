import { t } from '../../../base/messages';
import type { Coremap } from './coremap';

/** The lines of printFree: one entry on each line, in the table's order, with the names of SJTU's C code. */
export function freeTableLines(coremap: Coremap): string[] {
  const rover = coremap.rover();
  const lines = coremap
    .holes()
    .map(({ start, size }) => `map(m_addr=${start}, m_size=${size})${start === rover ? ' <- rover' : ''}`);
  return lines.length > 0 ? lines : [t('the free table is empty')];
}
