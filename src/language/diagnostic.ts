import { t } from '../base/messages';
import type { Span } from './syntax';

/** Replaces the text from `start` up to `end`. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export interface Fix {
  readonly title: string;
  readonly edits: readonly Edit[];
  /** Such fixes never overlap, so all of a lab's can be made at once. */
  readonly translatesC?: true;
}

export interface Diagnostic {
  /** An error keeps the lab from running. */
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly span: Span;
  /** The likeliest first. */
  readonly fixes: readonly Fix[];
}

/**
 * The limit for errors, and for warnings. More would not help, and finding suggestions for them all would take long.
 */
const MOST_OF_A_KIND = 100;

export class Diagnostics {
  readonly errors: Diagnostic[] = [];
  readonly warnings: Diagnostic[] = [];

  get full(): boolean {
    return this.errors.length >= MOST_OF_A_KIND;
  }

  error(span: Span, message: string, ...fixes: Fix[]): void {
    if (!this.full) this.errors.push({ severity: 'error', message, span, fixes });
  }

  warn(span: Span, message: string, ...fixes: Fix[]): void {
    if (this.warnings.length < MOST_OF_A_KIND) this.warnings.push({ severity: 'warning', message, span, fixes });
  }
}

type Extent = Pick<Span, 'start' | 'end'>;

export function replace({ start, end }: Extent, text: string): Edit {
  return { start, end, text };
}

export function insert(offset: number, text: string): Edit {
  return { start: offset, end: offset, text };
}

export function changeTo(extent: Extent, text: string): Fix {
  return { title: t('Change to {0}', text), edits: [replace(extent, text)] };
}

export function add(offset: number, text: string): Fix {
  return { title: t("Add '{0}'", text.trim()), edits: [insert(offset, text)] };
}

export function remove(extent: Extent, text: string): Fix {
  return { title: t("Remove '{0}'", text), edits: [replace(extent, '')] };
}

/** `edits` must not overlap. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = '';
  let copied = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(copied, edit.start) + edit.text;
    copied = edit.end;
  }
  return result + text.slice(copied);
}
