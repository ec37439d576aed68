import { byteSize, hex } from '../../base/format';
import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import type { Fit } from '../../model/allocator-state';
import type { PolicyName } from '../../model/paging-state';
import { PAGE_SIZE } from '../../machine/memory';
import { Refusal, type CallContext } from '../core/context';
import type { EvictionOrder } from './allocation-queue';
import { DIRECTORY, FIRST_TABLE, FLAGS, KERNEL_BASE, LOW_MEMORY, RESERVED_BYTES, TABLES_WINDOW } from './layout';
import { PagedKernel, type PagedSettings } from './paged-kernel';

export interface PagedOptions {
  readonly ram?: number;
  readonly fit?: Fit;
  readonly evict?: EvictionOrder | 'none';
  readonly frames?: number;
  readonly replace?: PolicyName;
  readonly tlb?: number;
  readonly useOnLoad?: boolean;
}

/** As in the course's runs, so that the pools begin at the same addresses. */
const DEFAULT_RAM = 133038080;
const DEFAULT_TLB_ENTRIES = 16;

export function bootPaged(context: CallContext, options: PagedOptions): PagedKernel {
  const kernel = new PagedKernel(context, settle(options));
  const { space } = kernel;
  space.addTable(0, FIRST_TABLE);
  for (let page = 0; page < LOW_MEMORY; page += PAGE_SIZE) space.setPte(page, page + FLAGS);
  space.setPde(KERNEL_BASE, FIRST_TABLE + FLAGS);
  space.setPde(TABLES_WINDOW, DIRECTORY + FLAGS);

  context.print(row('pool', 'start', 'pages', 'bitmap'));
  for (const { id, start, bitmap } of Object.values(kernel.pools)) {
    context.print(row(id, hex(start), String(bitmap.pages), hex(bitmap.address)));
  }
  return kernel;
}

function row(pool: string, start: string, pages: string, bitmap: string): string {
  return pool.padEnd(13) + start.padStart(12) + pages.padStart(8) + bitmap.padStart(9);
}

/** Checks the options and fills in the defaults. Without `frames`, only the pools limit the resident pages. */
function settle(options: PagedOptions): PagedSettings {
  const {
    ram = DEFAULT_RAM,
    fit = 'first',
    evict = 'none',
    tlb = DEFAULT_TLB_ENTRIES,
    frames,
    replace,
    useOnLoad,
  } = options;
  if (ram > LIMITS.ramBytes)
    throw new InputError(t('a machine may have at most {0} of RAM', byteSize(LIMITS.ramBytes)));
  if (ram < RESERVED_BYTES)
    throw invalid(t('the paged kernel reserves the first 2 MiB, but ram is only {0}', hex(ram)));
  if (tlb < 0) throw invalid(t('the TLB cannot have {0} {0|entry|entries}', tlb));
  if (replace === 'opt') throw invalid(t('opt needs the future, which a running machine cannot know: use simulate'));
  const replacement = { frames: frames ?? Math.floor(ram / PAGE_SIZE), policy: replace ?? 'lru', useOnLoad };
  return { ram, fit, evict, tlb, replacement, showsPager: frames !== undefined || replace !== undefined };
}

function invalid(message: string): Refusal {
  return new Refusal('invalid-argument', message);
}
