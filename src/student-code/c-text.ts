/** Reading and changing C as text. No change moves code to another line. */
import { readFileSync, statSync } from 'node:fs';
import { codeOnly } from '../base/c-code';
import { byteSize } from '../base/format';
import { InputError } from '../base/input-error';
import { LIMITS } from '../base/limits';
import { t } from '../base/messages';
import { fileTrouble } from '../base/whole-file';
import { decodeText } from '../language/decode';

/** What stands in the place of inline assembly. Reaching it ends the call with an explanation. */
export const ASSEMBLY = '__memory_lab_assembly';

const ASM = /\b(?:asm|__asm__|__asm)\b(?:\s|\\\n|volatile|__volatile__|__volatile|goto|inline)*\(/g;
/** Assembly that changes nothing on a machine without interrupts. */
const IDLE_ASSEMBLY = /^\s*"\s*(?:cli|sti|nop|pause)?[\s;]*(?:\\[nt])*"\s*(?::[\s:]*(?:"memory"\s*)?)?$/;

export function readSource(path: string): string {
  let bytes: Buffer;
  try {
    const status = statSync(path);
    if (!status.isFile()) throw new Error(status.isDirectory() ? t('it is a folder') : t('it is not a regular file'));
    if (status.size > LIMITS.sourceBytes) throw new Error(t('it is larger than {0}', byteSize(LIMITS.sourceBytes)));
    bytes = readFileSync(path);
  } catch (error) {
    throw new InputError(t('cannot read {0}: {1}', path, fileTrouble(error)));
  }
  return decoded(bytes, path).replace(/\r\n?/g, '\n');
}

/** As for gcc, it does not matter which encoding the comments have. */
function decoded(bytes: Buffer, path: string): string {
  try {
    return decodeText(bytes);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (error.place && !bytes.includes(0)) return bytes.toString();
    throw new InputError(t('cannot read {0}: {1}', path, error.message));
  }
}

/** Whether `code` seems to define the function or the global variable `name`. */
export function defines(code: string, name: string): boolean {
  if (!/^\w+$/.test(name) || !code.includes(name)) return false;
  const asFunction = `\\b${name}\\s*\\([^;{}]{0,400}\\)\\s*\\{`;
  const asVariable = `^(?!extern|typedef|static|return)\\w[^;(){}\\n=]{0,200}\\b${name}\\s*[;=,[]`;
  return new RegExp(`^[\\w \\t*:&~]{0,200}${asFunction}|${asVariable}`, 'm').test(code);
}

/** Calls `replace` for each `#include`. It returns a new directive, or nothing to keep the old one. */
export function withIncludes(text: string, replace: (name: string, isQuoted: boolean) => string | undefined): string {
  const code = codeOnly(text);
  return text.replace(
    /#[ \t]*include[ \t]*(?:"([^"\n]+)"|<([^>\n]+)>)/g,
    (directive, quoted: string | undefined, angled: string, at: number) =>
      (code[at] === '#' ? replace(quoted ?? angled, quoted !== undefined) : undefined) ?? directive,
  );
}

/** WebAssembly cannot run i386 instructions. With a call in their place, the rest of the file still runs. */
export function withoutAssembly(text: string): string {
  const code = codeOnly(text);
  let [result, done] = ['', 0];
  for (const { 0: opening, index } of code.matchAll(ASM)) {
    const end = index < done ? undefined : closingBracket(code, index + opening.length);
    if (end === undefined) continue;
    const before = code.slice(code.lastIndexOf('\n', index) + 1, index);
    // As in `register int a asm("eax")`, where it only names a place.
    const isLabel = /\w\s*$/.test(before) && !/\b(else|do)\s*$|#\s*define\s+\w+\s*$/.test(before);
    const isIdle = IDLE_ASSEMBLY.test(text.slice(index + opening.length, end));
    const call = isLabel || isIdle ? '' : `${ASSEMBLY}()`;
    const lineEnds = text.slice(index, end).match(/\\?\n/g) ?? [];
    result += text.slice(done, index) + call + lineEnds.join('');
    done = end + 1;
  }
  return result + text.slice(done);
}

function closingBracket(code: string, from: number): number | undefined {
  for (let [at, depth] = [from, 1]; at < code.length && code[at] !== ';'; at++) {
    if (code[at] === '(') depth++;
    else if (code[at] === ')' && --depth === 0) return at;
  }
  return undefined;
}
