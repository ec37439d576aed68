import type { Section } from './declaration';

export const flatSections: readonly { title: () => string; builtins: Section }[] = [];
