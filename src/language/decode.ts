/** The one way from an input file's bytes to its text. */
import { isAscii, isUtf8 } from 'node:buffer';
import { InputError, type Place } from '../base/input-error';
import { t } from '../base/messages';

/** Each is a label that `TextDecoder` takes; it drops the byte order mark of the first three. */
export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'gb18030' | 'windows-1252';

const UTF16_SAMPLE_BYTES = 8192;
const STRING_OR_COMMENT =
  /"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"?|'[^'\r\n]*'?|\/\*[^]*?(?:\*\/|$(?![^]))|(?:#|\/\/|^;+ ).*/gm;
const REPLACEMENT = '\ufffd';

/** First bytes, as Latin-1, of files that people pass by mistake. */
const SIGNATURES: Readonly<Record<string, string>> = {
  '\x7fELF': 'ELF',
  '%PDF-': 'PDF',
  'PK\x03\x04': 'ZIP (.docx, .xlsx)',
  '\xd0\xcf\x11\xe0': 'Office (.doc, .xls)',
  '{\\rtf': 'RTF',
  '\x1f\x8b': 'gzip',
  '\x89PNG': 'PNG',
  '\xff\xd8\xff': 'JPEG',
  '\xff\xfe\0\0': 'UTF-32',
  '\0\0\xfe\xff': 'UTF-32',
};

/** The text, without a byte order mark. Line ends stay as they are. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes, true);
  const text = decodeStrictly(bytes, encoding, true);
  if (text === undefined) throw damaged(bytes, encoding);
  if (text.includes('\0')) throw binary();
  return text.replace(/^\ufeff/, '');
}

/**
 * `complete` is false when `bytes` is only a part of the file, which may end inside a character. Throws an InputError
 * if it is not text, or if its encoding would have to be guessed.
 */
export function detectEncoding(bytes: Uint8Array, complete: boolean): Encoding {
  const head = String.fromCharCode(...bytes.subarray(0, 8));
  const format = Object.entries(SIGNATURES).find(([signature]) => head.startsWith(signature))?.[1];
  if (format)
    throw new InputError(t('this file is in the {0} format; save it as plain text, preferably in UTF-8', format));
  if (head.startsWith('\xef\xbb\xbf')) return 'utf-8';
  if (head.startsWith('\xff\xfe')) return 'utf-16le';
  if (head.startsWith('\xfe\xff')) return 'utf-16be';
  if (bytes.includes(0)) return unmarkedUtf16(bytes.subarray(0, UTF16_SAMPLE_BYTES));
  if (isUtf8(bytes) || decodeStrictly(bytes, 'utf-8', complete) !== undefined)
    return isDisguisedGbk(bytes) ? 'gb18030' : 'utf-8';

  const asUtf8 = new TextDecoder().decode(bytes);
  if (count(asUtf8, /[\u3000-\u9fff\uff01-\uff5e]/g) > count(asUtf8, /\ufffd/g)) throw damaged(bytes, 'utf-8');
  if (isChinese(bytes, complete)) return 'gb18030';
  if (isAsciiBesideComments(bytes)) return 'windows-1252';
  throw new InputError(
    t('this file is not in UTF-8, UTF-16 or GBK, so this character could be read in several ways; save it as UTF-8'),
    placeOfReplacement(asUtf8),
  );
}

/** Then the code page makes no difference, and nothing has to be guessed. */
function isAsciiBesideComments(bytes: Uint8Array): boolean {
  const text = Buffer.from(bytes).toString('latin1');
  return !/[\x80-\xff]/.test(text.replace(STRING_OR_COMMENT, (found) => (/^["']/.test(found) ? found : '')));
}

/** A few common hanzi in GBK can be valid UTF-8 too: 学校 reads as ѧУ, with a letter that hardly anyone writes. */
function isDisguisedGbk(bytes: Uint8Array): boolean {
  if (isAscii(bytes)) return false;
  const onlyCommonHanzi = !/[\x80-\xa0\xd8-\xff]/.test(Buffer.from(bytes).toString('latin1'));
  return onlyCommonHanzi && /[\u0180-\u036f\u0460-\u05cf]/.test(new TextDecoder().decode(bytes));
}

/** Any lab or trace has much ASCII, whose high bytes in UTF-16 are zero. */
function unmarkedUtf16(sample: Uint8Array): Encoding {
  const [best] = (['utf-16le', 'utf-16be'] as const)
    .map((encoding) => {
      const text = decodeStrictly(sample, encoding, false) ?? '\0';
      return { encoding, asciiShare: text.includes('\0') ? 0 : count(text, /[\t\n\r -~]/g) / text.length };
    })
    .sort((a, b) => b.asciiShare - a.asciiShare);
  if (best && best.asciiShare >= 0.1) return best.encoding;
  throw binary();
}

/**
 * Western code pages and Big5 often pass as GBK too. But there an accented letter pairs up with the ASCII letter
 * after it, or lands in the private area, which is rare in Chinese text.
 */
function isChinese(bytes: Uint8Array, complete: boolean): boolean {
  const text = decodeStrictly(bytes, 'gb18030', complete);
  if (text === undefined || /[\ue000-\uf8ff]/.test(text)) return false;
  let balance = 0;
  for (let at = 0; at + 1 < bytes.length; at++) {
    if ((bytes[at] ?? 0) <= 0x80) continue;
    const second = bytes[++at] ?? 0;
    balance += second >= 0x40 && second < 0x80 ? -1 : 1;
  }
  return balance >= 0;
}

function decodeStrictly(bytes: Uint8Array, encoding: Encoding, complete: boolean): string | undefined {
  const decoder = new TextDecoder(encoding, { fatal: true });
  try {
    return decoder.decode(bytes, { stream: !complete });
  } catch {
    return undefined;
  }
}

function count(text: string, pattern: RegExp): number {
  return text.length - text.replace(pattern, '').length;
}

function placeOfReplacement(text: string): Place {
  const lines = text.slice(0, Math.max(0, text.indexOf(REPLACEMENT))).split(/\r\n?|\n/);
  return { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}

function damaged(bytes: Uint8Array, encoding: Encoding): InputError {
  return new InputError(
    t(
      'this file is in {0}, but the bytes here are not: the file is incomplete, or mixes encodings; save it again as UTF-8',
      encoding.toUpperCase(),
    ),
    placeOfReplacement(new TextDecoder(encoding).decode(bytes)),
  );
}

function binary(): InputError {
  return new InputError(t('this is a binary file, not text: it has zero bytes in it'));
}
