/**
 * Where the paged kernel keeps things.
 *
 *   physical  0x10000   the four bitmaps       virtual  0x00000000  the first MiB (PDE 0)
 *             0x100000  the page directory              0x08048000  the user's pages
 *             0x101000  the first page table            0xC0000000  the first MiB again (PDE 768)
 *             0x200000  the kernel's frames,            0xC0100000  the kernel's pages
 *                       then the user's                 0xFFC00000  the page tables (PDE 1023)
 */
import { PAGE_SIZE, type Address } from '../../machine/memory';
import { PRESENT, USER_ACCESS, WRITABLE, directoryIndex } from '../../translation/page-format';

export const BITMAPS = 0x10000;
export const DIRECTORY = 0x100000;
export const FIRST_TABLE = 0x101000;
export const RESERVED_BYTES = 0x200000;

export const LOW_MEMORY = 0x100000;
export const USER_PAGES = 0x8048000;
export const KERNEL_BASE = 0xc0000000;
const KERNEL_PAGES = KERNEL_BASE + LOW_MEMORY;
export const TABLES_WINDOW = 0xffc00000;
const DIRECTORY_WINDOW = 0xfffff000;

/** What the kernel writes into every PDE and PTE. */
export const FLAGS = PRESENT | WRITABLE | USER_ACCESS;

export type PoolName = 'kernel' | 'user' | 'kernelVirtual' | 'userVirtual';

export interface PoolPlan {
  readonly id: PoolName;
  readonly start: Address;
  readonly pages: number;
  readonly bitmap: Address;
}

export const bitmapBytes = (pages: number): number => Math.ceil(pages / 8);

/** Gives the kernel and the user half of the frames each, and places the bitmaps one after another. */
export function planPools(ram: number): Record<PoolName, PoolPlan> {
  const frames = Math.floor((ram - RESERVED_BYTES) / PAGE_SIZE);
  const kernelFrames = Math.floor(frames / 2);
  let next = BITMAPS;
  const plan = (id: PoolName, start: Address, pages: number): PoolPlan => {
    const bitmap = next;
    next += bitmapBytes(pages);
    return { id, start, pages, bitmap };
  };
  return {
    kernel: plan('kernel', RESERVED_BYTES, kernelFrames),
    user: plan('user', RESERVED_BYTES + kernelFrames * PAGE_SIZE, frames - kernelFrames),
    kernelVirtual: plan(
      'kernelVirtual',
      KERNEL_PAGES,
      Math.min(kernelFrames, (TABLES_WINDOW - KERNEL_PAGES) / PAGE_SIZE),
    ),
    userVirtual: plan('userVirtual', USER_PAGES, (KERNEL_BASE - USER_PAGES) / PAGE_SIZE),
  };
}

/** PDE 1023 points at the directory. So the last 4 MiB show every page table, and the last page shows the directory. */
export const toPDE = (address: Address): Address => DIRECTORY_WINDOW + 4 * directoryIndex(address);
export const toPTE = (address: Address): Address => TABLES_WINDOW + 4 * (address >>> 12);
