import { t } from '../../base/messages';
import type { Parameter, Section } from './declaration';

const type = {
  name: 'type',
  type: 'integer',
  count: true,
  constants: ['USER', 'KERNEL'],
  help: () => t('KERNEL or USER'),
} as const satisfies Parameter;
const n = { name: 'n', type: 'integer', count: true, help: () => t('How many pages') } as const satisfies Parameter;
const address = { name: 'address', type: 'integer', help: () => t('A virtual address') } as const satisfies Parameter;

export const pagingBuiltins = {
  pool: {
    parameters: [
      {
        name: 'name',
        type: 'string',
        choices: ['kernel', 'user', 'kernelVirtual', 'userVirtual'],
        help: () => t('Which of the four pools'),
      },
    ],
    help: () => t('The handle of a pool of frames or of virtual pages, for holes, blocks and stats.'),
    example: 'pool("kernel").bitmap',
    fields: ['start', 'pages', 'bitmap'],
    kernel: 'paged',
    effect: 'none',
  },
  allocatePhysicalPages: {
    parameters: [type, n],
    help: () =>
      t('Takes consecutive frames from the bitmap, and returns the physical address of the first. Nothing is mapped.'),
    example: 'allocatePhysicalPages(USER, 4)',
    kernel: 'paged',
    groups: ['alloc'],
    effect: 'kernel',
  },
  releasePhysicalPages: {
    parameters: [
      type,
      { name: 'address', type: 'integer', help: () => t('The physical address of the first frame') },
      n,
    ],
    help: () => t('Gives back frames that allocatePhysicalPages returned, or some of them.'),
    example: 'releasePhysicalPages(USER, frames, 4)',
    kernel: 'paged',
    groups: ['free'],
    effect: 'kernel',
  },
  allocatePages: {
    parameters: [type, n],
    help: () =>
      t('Takes consecutive virtual pages, maps each to a frame, and returns the virtual address of the first.'),
    example: 'allocatePages(KERNEL, 100)',
    kernel: 'paged',
    groups: ['alloc'],
    effect: 'kernel',
  },
  releasePages: {
    parameters: [type, { name: 'address', type: 'integer', help: () => t('The virtual address of the first page') }, n],
    help: () => t('Unmaps allocated or reserved pages and frees their frames. Page tables stay.'),
    example: 'releasePages(KERNEL, p, 100)',
    kernel: 'paged',
    groups: ['free'],
    effect: 'kernel',
  },
  vaddr2paddr: {
    parameters: [address],
    help: () => t('The physical address that the page tables give for a virtual one, or 0 where none is mapped.'),
    example: 'vaddr2paddr(0xC0100000)',
    kernel: 'paged',
    effect: 'none',
  },
  toPDE: {
    parameters: [address],
    help: () => t('The virtual address at which the PDE of an address can be read and written.'),
    example: 'read32(toPDE(0xC0100000))',
    kernel: 'paged',
    effect: 'none',
  },
  toPTE: {
    parameters: [address],
    help: () => t('The virtual address at which the PTE of an address can be read and written.'),
    example: 'read32(toPTE(0xC0100000))',
    kernel: 'paged',
    effect: 'none',
  },
  pde: {
    parameters: [address],
    help: () => t('The value of the PDE of an address.'),
    example: 'pde(0xC0100000)',
    kernel: 'paged',
    effect: 'none',
  },
  pte: {
    parameters: [address],
    help: () => t('The value of the PTE of an address, or 0 where it has no page table.'),
    example: 'pte(0xC0100000)',
    kernel: 'paged',
    effect: 'none',
  },
  reservePages: {
    parameters: [type, n],
    help: () => t('Takes consecutive virtual pages without frames. A page gets its frame when it is first accessed.'),
    example: 'reservePages(USER, 8)',
    kernel: 'paged',
    groups: ['alloc'],
    effect: 'kernel',
  },
  pagingStats: {
    parameters: [],
    help: () => t('The references, page faults, dirty victims, TLB hits and TLB misses so far.'),
    example: 'pagingStats().faults',
    fields: ['references', 'faults', 'writes', 'tlbHits', 'tlbMisses'],
    kernel: 'paged',
    effect: 'none',
  },
  invlpg: {
    parameters: [address],
    help: () => t('Drops the TLB entry of one page, so that its next access walks the tables.'),
    example: 'invlpg(0xC0100000)',
    kernel: 'paged',
    effect: 'kernel',
  },
  flushTlb: {
    parameters: [],
    help: () => t('Drops every TLB entry, as reloading CR3 does.'),
    example: 'flushTlb()',
    kernel: 'paged',
    effect: 'kernel',
  },
} as const satisfies Section;
