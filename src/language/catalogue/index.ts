import { t } from '../../base/messages';
import type { Builtin, Section } from './declaration';
import { flatSections } from './flat-sections';
import { generalBuiltins } from './general';
import { pagedSections } from './paged-sections';

/** In the order of the reference page. */
export const SECTIONS: readonly { title: () => string; builtins: Section }[] = [
  { title: () => t('General'), builtins: generalBuiltins },
  ...flatSections,
  ...pagedSections,
];

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  SECTIONS.flatMap(({ builtins }) =>
    Object.entries(builtins).map(([name, declaration]) => [name, Object.freeze({ ...declaration, name })]),
  ),
);

export const CONSTANTS: ReadonlyMap<string, { value: number; help: () => string }> = new Map([
  ['NULL', { value: 0, help: () => t('The address 0, which a failed allocation returns.') }],
  ['PAGE_SIZE', { value: 4096, help: () => t('The bytes in a page.') }],
  ['USER', { value: 0, help: () => t('The pools for user programs.') }],
  ['KERNEL', { value: 1, help: () => t('The pools for the kernel.') }],
]);

/** What `expect error` can demand. */
export const ERROR_KINDS = [
  'out-of-memory',
  'invalid-argument',
  'invalid-free',
  'double-free',
  'overflow',
  'use-after-free',
  'corrupt-chain',
  'page-fault',
  'segment-fault',
] as const;
