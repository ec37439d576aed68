/** Turns what an input method or a word processor types into the ASCII that was meant. */

/** `×` is not replaced on purpose: `0×10` is a mistyped `0x10` as often as it is a product. */
const LOOKALIKES: Readonly<Record<string, string>> = {
  ' ': '\x1a\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u200b\u200c\u200d\u200e\u200f\u202f\u205f\u2060\u3000\ufeff',
  '\n': '\x85\u2028\u2029',
  '"': '“”„‟〝〞',
  "'": '‘’',
  '[': '【〔〖',
  ']': '】〕〗',
  '{': '「『',
  '}': '」』',
  '<': '《〈',
  '>': '》〉',
  ',': '、､﹐﹑',
  '.': '。｡',
  ';': '﹔',
  ':': '﹕∶',
  '-': '‐‑‒–—−',
};

const ASCII_FOR = new Map(
  Object.entries(LOOKALIKES).flatMap(([ascii, others]) => Array.from(others, (other) => [other, ascii] as const)),
);
const FOLDABLE = new RegExp(`[！-～${[...ASCII_FOR.keys()].join('')}]`, 'g');
const FULL_WIDTH_OFFSET = 0xfee0;

/** One UTF-16 unit is replaced by one, so every offset and column stays right. */
export function fold(text: string): string {
  return text.replace(
    FOLDABLE,
    (character) => ASCII_FOR.get(character) ?? String.fromCharCode(character.charCodeAt(0) - FULL_WIDTH_OFFSET),
  );
}
