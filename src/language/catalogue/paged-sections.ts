import type { Section } from './declaration';

export const pagedSections: readonly { title: () => string; builtins: Section }[] = [];
