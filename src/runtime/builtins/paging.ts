import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { Refusal } from '../../kernel/core/context';
import { allocatePages, allocatePhysicalPages, reservePages } from '../../kernel/paging/allocate';
import { toPDE, toPTE } from '../../kernel/paging/layout';
import { PagedKernel } from '../../kernel/paging/paged-kernel';
import type { Owner } from '../../kernel/paging/paging';
import { releasePages, releasePhysicalPages } from '../../kernel/paging/release';
import { CONSTANTS } from '../../language/catalogue';
import type { pagingBuiltins } from '../../language/catalogue/paging';
import type { Address } from '../../machine/memory';
import type { EmulatorState } from './emulator-state';
import { LabRecord } from '../values/value';
import type { Implementations } from './implementation';

export const pagingImplementations: Implementations<typeof pagingBuiltins> = {
  pool(machine, [name]) {
    const { id, start, bitmap } = paged(machine).pools[name];
    return new LabRecord({ start, pages: bitmap.pages, bitmap: bitmap.address }, id);
  },
  allocatePhysicalPages: (machine, [type, n]) => allocatePhysicalPages(paged(machine), owner(machine, type), n),
  releasePhysicalPages: (machine, [type, start, n]) =>
    releasePhysicalPages(paged(machine), owner(machine, type), start, n),
  allocatePages: (machine, [type, n]) => allocatePages(paged(machine), owner(machine, type), n),
  reservePages: (machine, [type, n]) => reservePages(paged(machine), owner(machine, type), n),
  releasePages: (machine, [type, start, n]) => releasePages(paged(machine), owner(machine, type), start, n),
  vaddr2paddr: (machine, [address]) => paged(machine).space.physical(virtual(address)) ?? 0,
  toPDE: (_, [address]) => toPDE(virtual(address)),
  toPTE: (_, [address]) => toPTE(virtual(address)),
  pde: (machine, [address]) => paged(machine).space.pde(virtual(address)),
  pte: (machine, [address]) => paged(machine).space.pte(virtual(address)),
  pagingStats: (machine) => new LabRecord({ ...paged(machine).counts() }),
  invlpg(machine, [address]) {
    paged(machine).invlpg(virtual(address));
    return 1;
  },
  flushTlb(machine) {
    paged(machine).flushTlb();
    return 1;
  },
};

function paged({ kernel }: EmulatorState): PagedKernel {
  if (kernel instanceof PagedKernel) return kernel;
  throw new Error('the emulator runs these built-ins only on the paged kernel');
}

function owner(machine: EmulatorState, type: number): Owner {
  const { KERNEL, USER } = paged(machine).owners;
  if (type === CONSTANTS.get('KERNEL')?.value) return KERNEL;
  if (type === CONSTANTS.get('USER')?.value) return USER;
  throw new Refusal('invalid-argument', t('type must be KERNEL or USER, but is {0}', type));
}

function virtual(address: number): Address {
  if (address >>> 0 === address) return address;
  throw new Refusal('invalid-argument', t('{0} is not a 32-bit address', hex(address)));
}
