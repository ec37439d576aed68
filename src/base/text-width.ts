import type stringWidth from 'string-width';

let measure: typeof stringWidth | undefined;

/** The columns that a text takes in a terminal. */
export function textWidth(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  // Loading the library takes longer than Node's own start, so it waits for a text that needs it.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  measure ??= (require('string-width') as { default: typeof stringWidth }).default;
  return measure(text);
}
