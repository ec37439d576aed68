import { byteSize, hex } from '../../base/format';
import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import type { PolicyName } from '../../base/policies';
import type { Fit } from '../../model/allocator-state';
import { PAGE_SIZE } from '../../machine/memory';
import { CR4_PSE } from '../../translation/page-format';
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
  readonly tlbWays?: number;
  readonly tlbPolicy?: PolicyName;
  readonly useOnLoad?: boolean;
  readonly tickEvery?: number;
  readonly pse?: boolean;
}

/** As in SYSU's course, so that the pools begin at the same addresses. */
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
  const { ram = DEFAULT_RAM, fit = 'first', evict = 'none', frames, replace, useOnLoad, tickEvery } = options;
  if (ram > LIMITS.ramBytes)
    throw new InputError(t('a machine may have at most {0} of RAM', byteSize(LIMITS.ramBytes)));
  if (ram < RESERVED_BYTES)
    throw invalid(t('the paged kernel reserves the first 2 MiB, but ram is only {0}', hex(ram)));
  if (replace === 'opt')
    throw invalid(t('opt must know the future references, and a running machine does not know them: use simulate'));
  const replacement = { frames: frames ?? Math.floor(ram / PAGE_SIZE), policy: replace ?? 'lru', useOnLoad, tickEvery };
  const tlb = { entries: options.tlb ?? DEFAULT_TLB_ENTRIES, ways: options.tlbWays, policy: options.tlbPolicy };
  const cr4 = options.pse === false ? 0 : CR4_PSE;
  return { ram, fit, evict, tlb, cr4, replacement, showsPager: frames !== undefined || replace !== undefined };
}

function invalid(message: string): Refusal {
  return new Refusal('invalid-argument', message);
}
