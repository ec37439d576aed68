/** Says why an access is refused. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { PAGE_SIZE, type Address } from '../../machine/memory';
import type { Access, PageFault } from '../../translation/mmu';
import { LARGE, directoryIndex, isReadOnly, tableIndex } from '../../translation/page-format';
import { Refusal } from '../core/context';
import { nameSite } from '../core/misuse/naming';
import { whyReserved } from './mmu-story';
import { isEviction, nameRun } from './naming';
import type { Paging } from './paging';

export function refusedAccess(paging: Paging, address: Address, access: Access, fault: PageFault): Refusal {
  if (fault === 'reserved-bit')
    return refusal(address, access, whyReserved(directoryIndex(address), paging.space.pde(address)));
  const cause = fault === 'read-only' ? whyReadOnly(paging, address) : whyAbsent(paging, address, fault);
  return refusal(address, access, cause);
}

export function outsideAddressSpace(address: Address, access: Access): Refusal {
  return refusal(address, access, t('the access does not lie within the 32-bit address space'));
}

function refusal(address: Address, access: Access, cause: string): Refusal {
  const message =
    access === 'write'
      ? t('cannot write to {0}: {1}', hex(address), cause)
      : t('cannot read from {0}: {1}', hex(address), cause);
  return new Refusal('page-fault', message);
}

function whyReadOnly({ space }: Paging, address: Address): string {
  const directory = directoryIndex(address);
  if (isReadOnly(space.pde(address))) return t('R/W is clear in PDE {0}', directory);
  if (isReadOnly(space.pte(address))) return t('R/W is clear in PTE {0} under PDE {1}', tableIndex(address), directory);
  return t('a stale TLB entry still had the page as read-only; use invlpg after changing a PTE');
}

function whyAbsent({ pools, space }: Paging, address: Address, fault: PageFault): string {
  const entry =
    fault === 'pde-absent'
      ? t('PDE {0} is not present', directoryIndex(address))
      : t('PTE {0} under PDE {1} is not present', tableIndex(address), directoryIndex(address));
  if (fault === 'pte-absent' && space.pde(address) & LARGE)
    return t('{0}; that PDE has PS set, but CR4.PSE is clear, so the CPU reads its frame as a page table', entry);
  const pool = [pools.kernelVirtual, pools.userVirtual].find((virtual) => virtual.holds(address));
  const run = pool?.blocks.at(address);
  if (run?.freedAt) {
    return isEviction(run.freedAt)
      ? t('{0}, because {1} was evicted at {2}', entry, nameRun(run), nameSite(run.freedAt))
      : t('{0}, because {1} was freed at {2}', entry, nameRun(run), nameSite(run.freedAt));
  }
  if (run) return t('{0}, although the page belongs to {1}', entry, nameRun(run));
  const before = pool?.blocks.liveWithin(address - PAGE_SIZE, address);
  if (before) return t('{0}; the address lies just past {1}', entry, nameRun(before));
  const frames =
    pools.kernel.blocks.liveWithin(address, address + 1) ?? pools.user.blocks.liveWithin(address, address + 1);
  return frames ? t('{0}; {1} is a physical address, and pointers are virtual', entry, nameRun(frames)) : entry;
}
