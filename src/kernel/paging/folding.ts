import { PAGE_SIZE, type Address } from '../../machine/memory';
import { tableIndex } from '../../translation/page-format';

const SHORT_RUN = 16;
const OPENING_PAGES = 4;

/**
 * Keeps Step Into short. Of a long run, only the first few pages, the first under each PDE and the last are told
 * step by step. The others are `inside` a fold, which is summed up at its `last` page.
 */
export function foldAround(page: Address, start: Address, end: Address): 'inside' | 'last' | undefined {
  const isTold = (address: Address): boolean =>
    address < start + OPENING_PAGES * PAGE_SIZE || address === end - PAGE_SIZE || tableIndex(address) === 0;
  if (end - start <= SHORT_RUN * PAGE_SIZE || isTold(page)) return undefined;
  return isTold(page + PAGE_SIZE) ? 'last' : 'inside';
}
