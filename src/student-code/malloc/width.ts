/** Whether an `mm.c` is written for 32 or for 64 bits. The CS:APP lab exists for both. */
import { dirname, join } from 'node:path';
import { textIfAny } from './functions';

/** What only the handouts for 64 bits have, and what only code for 64 bits does. */
const SIGNS_OF_64 =
  /\b(?:bool|_Bool)\s+mm_init\b|#\s*ifdef\s+DRIVER\b|#\s*define\s+WSIZE\s+\(?8\b|\bu?int64_t\b|#\s*define\s+ALIGNMENT\s+\(?16\b/;

/** What the Makefile beside it tells the compiler, if it does. */
export function declaredBits(path: string): 32 | 64 | undefined {
  const flags = new Set(
    makefileBeside(path)
      .match(/\s-m(?:32|64)\b/g)
      ?.map((flag) => flag.trim()),
  );
  return flags.size === 1 ? (flags.has('-m32') ? 32 : 64) : undefined;
}

/** A Makefile that builds the driver without `-m32` builds it for the student's own computer. */
export function likelyBits(path: string, code: string): 32 | 64 {
  return makefileBeside(path).includes('mdriver') || SIGNS_OF_64.test(code) ? 64 : 32;
}

function makefileBeside(path: string): string {
  const [upper = '', lower = ''] = ['Makefile', 'makefile'].map((name) => textIfAny(join(dirname(path), name)));
  return (upper || lower).replace(/#.*/g, '');
}
