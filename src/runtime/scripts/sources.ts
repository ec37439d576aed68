/** Which C files an input is to run on. */
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { detectEncoding } from '../../language/decode';
import { DIRECTIVE_CHARACTERS, namedSources } from '../../language/source-directive';
import { isSourceFile } from '../../model/source-files';

/** If the input is C: the input and the given files. Otherwise the given files, or else those that the lab names. */
export function sourcesFor(
  path: string | undefined,
  given: string | readonly string[] | undefined,
  text?: string,
): string[] {
  const listed = [given ?? []].flat();
  if (path === undefined) return listed;
  if (isSourceFile(path)) return [path, ...listed];
  if (listed.length > 0) return listed;
  return namedSources(text ?? headOf(path)).map((name) => resolve(dirname(path), name.replaceAll('\\', '/')));
}

/** Errors are ignored here, because the code that opens the input reports them. A pipe must not be read here. */
function headOf(path: string): string {
  try {
    if (!/\.memlab$/i.test(path) || !statSync(path).isFile()) return '';
    const [file, bytes] = [openSync(path, 'r'), Buffer.alloc(DIRECTIVE_CHARACTERS)];
    const length = readSync(file, bytes);
    closeSync(file);
    return new TextDecoder(detectEncoding(bytes.subarray(0, length), false)).decode(bytes.subarray(0, length));
  } catch {
    return '';
  }
}
