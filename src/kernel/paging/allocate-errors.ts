/** Says why allocatePages failed. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { PAGE_SIZE, type Address } from '../../machine/memory';
import { directoryIndex } from '../../translation/page-format';
import { Refusal } from '../core/context';
import { noRoomForPages } from '../core/out-of-memory';
import type { AddressSpace } from './address-space';
import { namePages } from './naming';
import type { Owner, Paging } from './paging';
import type { Pool } from './pool';
import { tablesNeeded } from './room';

export function explainShortage(paging: Paging, owner: Owner, n: number): string {
  const why = whatIsShort(paging, owner, n);
  return owner.queue ? t('{0}; evicting every {1} allocation would not make room', why, owner.name) : why;
}

function whatIsShort(paging: Paging, owner: Owner, n: number): string {
  const { kernel } = paging.pools;
  const { virtual, frames } = owner;
  const tables = tablesNeeded(paging, owner, n);
  if (tables === undefined) return noRoomForPages(virtual.holes(), n);
  if (freePages(frames) < n) {
    return t(
      '{0} wanted; free frames in the {1} pool: {2} (too little in total)',
      namePages(n),
      frames.id,
      freePages(frames),
    );
  }
  return t(
    '{0} wanted; page tables use frames too, so the kernel pool needs {1} free {1|frame|frames}, but it has {2} (too little in total)',
    namePages(n),
    frames === kernel ? n + tables : tables,
    freePages(kernel),
  );
}

function freePages(pool: Pool): number {
  return pool.statistics().free / PAGE_SIZE;
}

function sayUnmappable(space: AddressSpace, page: Address): string {
  const pde = space.pde(page);
  return !space.hasTable(pde)
    ? t('PDE {0} is {1}, a 4 MiB page, so {2} can have no PTE', directoryIndex(page), hex(pde), hex(page))
    : t('PDE {0} is {1}, which points outside RAM, so {2} can have no PTE', directoryIndex(page), hex(pde), hex(page));
}

export function damagedPde(space: AddressSpace, page: Address): Refusal {
  return new Refusal('corrupt-chain', sayUnmappable(space, page));
}
