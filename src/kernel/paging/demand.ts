import { PAGE_SIZE, type Address } from '../../machine/memory';
import type { Access, Mmu, PageFault } from '../../translation/mmu';
import { ADDRESS_SPACE, directoryIndex, frameOf, isReadOnly } from '../../translation/page-format';
import { outsideAddressSpace, refusedAccess } from './fault-errors';
import { noFrame } from './pager';
import { narrator } from './mmu-story';
import type { Paging } from './paging';

/** Throws a `page-fault` Refusal unless every page of an access is mapped, or can be brought in. It writes nothing. */
export function demand(paging: Paging, mmu: Mmu, address: Address, length: number, access: Access): void {
  const { context, pools, space, pager } = paging;
  if (address < 0 || address >= ADDRESS_SPACE) throw outsideAddressSpace(address, access);
  let newTables = 0;
  let lastSlot = -1;
  for (let at = address; at < address + length; at = frameOf(at) + PAGE_SIZE) {
    if (at === ADDRESS_SPACE) throw outsideAddressSpace(address, access);
    const fault = mmu.probe(at, access);
    if (typeof fault !== 'string') continue;
    const lasting = lastingFault(paging, at, access, fault);
    if (lasting) {
      if (context.observer) mmu.probe(at, access, narrator(context.observer, mmu.scheme));
      const refusal = refusedAccess(paging, at, access, lasting);
      // As on the CPU, a fault drops the page's TLB entry, so the same access may work the next time.
      mmu.invalidate(at);
      throw refusal;
    }
    const page = frameOf(space.canonical(at));
    if (space.needsTable(page) && directoryIndex(page) !== lastSlot) newTables++;
    lastSlot = directoryIndex(page);
    const pool = pager.poolFor(page);
    if (!pager.canGet(pool, 1)) noFrame(page, pool);
    if (!pager.canGet(pools.kernel, newTables + (pool === pools.kernel ? 1 : 0))) noFrame(page, pools.kernel);
  }
}

/** The fault that the pager cannot resolve by loading the page, if there is one. */
function lastingFault(
  { space, pager }: Paging,
  address: Address,
  access: Access,
  fault: PageFault,
): PageFault | undefined {
  if (fault === 'read-only' || !pager.reserved.at(space.canonical(address)) || !space.canMap(address)) return fault;
  return access === 'write' && isReadOnly(space.pde(address)) ? 'read-only' : undefined;
}
