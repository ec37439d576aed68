import { t } from '../../base/messages';
import type { Section } from './declaration';
import { pagingBuiltins } from './paging';
import { replacementBuiltins } from './replacement';
import { translationBuiltins } from './translation';

export const pagedSections: readonly { title: () => string; builtins: Section }[] = [
  { title: () => t('Pages and page tables'), builtins: pagingBuiltins },
  { title: () => t('Page replacement'), builtins: replacementBuiltins },
  { title: () => t('Translation under any scheme'), builtins: translationBuiltins },
];
