/** Refuses a release unless the lab holds every one of its pages. Any part of a run may be released. */
import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { mappedRuns } from '../../decode/page-entry';
import { readPageTables } from '../../decode/page-tables';
import { PAGE_SIZE, type Address } from '../../machine/memory';
import { frameOf } from '../../translation/page-format';
import { Refusal } from '../core/context';
import { nameSite } from '../core/misuse/naming';
import { requirePositive } from '../core/sizes';
import { DIRECTORY, USER_PAGES, type PoolName } from './layout';
import { isEviction, namePages, nameRun } from './naming';
import type { Paging } from './paging';
import type { Pool } from './pool';

const RELEASING_CALL: Record<PoolName, string> = {
  kernel: 'releasePhysicalPages(KERNEL, ...)',
  user: 'releasePhysicalPages(USER, ...)',
  kernelVirtual: 'releasePages(KERNEL, ...)',
  userVirtual: 'releasePages(USER, ...)',
};

export function checkRelease(paging: Paging, pool: Pool, start: Address, n: number): void {
  requirePositive(n, 'n');
  const end = start + n * PAGE_SIZE;
  if (!pool.holds(start)) throw invalid(outsidePool(paging, pool, start));
  if (start % PAGE_SIZE !== 0) throw invalid(t('{0} is not the start of a page', hex(start)));
  if (!pool.holds(end - 1)) {
    const poolEnd = hex(pool.start + pool.size);
    throw invalid(
      t('{0} from {1} would pass the end of the {2} pool at {3}', namePages(n), hex(start), pool.id, poolEnd),
    );
  }
  for (let page = start; page < end; page += PAGE_SIZE) {
    const refusal = checkPage(paging, pool, page, start, n);
    if (refusal) throw refusal;
  }
}

function checkPage(paging: Paging, pool: Pool, page: Address, start: Address, n: number): Refusal | undefined {
  const run = pool.blocks.at(page);
  if (pool.bitmap.isUsed(pool.pageOf(page)))
    return run && !run.freedAt ? undefined : invalid(inOtherUse(paging, pool, page));
  if (run && !run.freedAt)
    return twice(t('the bit of {0} is clear, though it belongs to {1}', hex(page), nameRun(run)));
  if (run?.freedAt) {
    return twice(
      isEviction(run.freedAt)
        ? t('{0} was already evicted at {1}', nameRun(run), nameSite(run.freedAt))
        : t('{0} was already freed at {1}', nameRun(run), nameSite(run.freedAt)),
    );
  }
  const before = page > start ? pool.blocks.at(page - 1) : undefined;
  if (!before) return invalid(t('{0} is not an address that the {1} pool has returned', hex(page), pool.id));
  return twice(
    t('releasing {0} goes past the end of {1}: {2} is free already', namePages(n), nameRun(before), hex(page)),
  );
}

function outsidePool({ pools }: Paging, pool: Pool, address: Address): string {
  for (const other of Object.values(pools)) {
    const run = other.blocks.liveWithin(address, address + 1);
    if (!run) continue;
    return t(
      '{0} came from the {1} pool, not the {2} pool: use {3}',
      nameRun(run),
      other.id,
      pool.id,
      RELEASING_CALL[other.id],
    );
  }
  return t(
    '{0} lies outside the {1} pool ({2} to {3})',
    hex(address),
    pool.id,
    hex(pool.start),
    hex(pool.start + pool.size),
  );
}

/** For a page whose bit is set, although no call returned it to the lab. */
function inOtherUse({ ram, space, cr4 }: Paging, pool: Pool, frame: Address): string {
  const directory = pool.addressable ? [] : readPageTables(ram, DIRECTORY, cr4).directory;
  const holder = directory.find(({ value }) => space.hasTable(value) && frameOf(value) === frame);
  if (holder) return t('frame {0} is the page table of PDE {1}', hex(frame), holder.index);
  const mapping = directory
    .flatMap((entry) => mappedRuns(entry))
    .find((run) => !isLowAlias(run.virtual) && run.frame <= frame && frame < run.frame + run.count * PAGE_SIZE);
  return mapping
    ? t(
        'frame {0} holds page {1}: release that with releasePages',
        hex(frame),
        hex(mapping.virtual + frame - mapping.frame),
      )
    : t('{0} is not an address that the {1} pool has returned', hex(frame), pool.id);
}

const isLowAlias = (address: Address): boolean => address < USER_PAGES;
const invalid = (message: string): Refusal => new Refusal('invalid-free', message);
const twice = (message: string): Refusal => new Refusal('double-free', message);
