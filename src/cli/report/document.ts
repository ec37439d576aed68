import type { Picture } from '../../picture/canvas/picture';

/** A report before it is HTML or Markdown. All of its text is plain. */
export type Part =
  | { readonly kind: 'heading'; readonly level: 1 | 2 | 3; readonly text: string; readonly code?: string }
  | { readonly kind: 'text'; readonly text: string; readonly code?: string }
  | { readonly kind: 'note' | 'error'; readonly text: string }
  | { readonly kind: 'list' | 'code'; readonly lines: readonly string[] }
  /** The first row holds the headings. */
  | { readonly kind: 'table'; readonly rows: readonly (readonly (string | number)[])[] }
  | { readonly kind: 'picture'; readonly picture: Picture };
