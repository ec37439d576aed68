import { PAGE_SIZE, type Address } from '../../machine/memory';
import { tableIndex } from '../../translation/page-format';

const SHORT_RUN = 16;
const OPENING_PAGES = 4;

/**
 * Keeps Step Into short. In a long run, it shows the steps only for the first few pages, the first page of each PDE and
 * the last page. The pages between are `inside` a fold, and one summary is shown at the fold's `last` page.
 */
export function foldAround(page: Address, start: Address, end: Address): 'inside' | 'last' | undefined {
  const isTold = (address: Address): boolean =>
    address < start + OPENING_PAGES * PAGE_SIZE || address === end - PAGE_SIZE || tableIndex(address) === 0;
  if (end - start <= SHORT_RUN * PAGE_SIZE || isTold(page)) return undefined;
  return isTold(page + PAGE_SIZE) ? 'last' : 'inside';
}
