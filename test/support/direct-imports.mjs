/**
 * A Vite plugin. Vitest turns each use of an imported name into a call of a getter, which makes the interpreter and
 * the allocators several times slower than in the bundle. This reads each import of src/ once instead. That is safe
 * because the linter allows neither an import cycle nor an `export let`.
 */
import { join } from 'node:path';

const SOURCE = join(import.meta.dirname, '../../src/').replaceAll('\\', '/');
const NAMED_IMPORT = /^import (\{[^}]*\}) from (["']\.[^"']*["']);/gm;

export const directImports = {
  name: 'direct-imports',
  enforce: 'post',
  transform(code, path) {
    if (!path.startsWith(SOURCE)) return undefined;
    const readOnce = (_import, names, from, at) =>
      `import * as module${at} from ${from}; const ${names.replaceAll(' as ', ': ')} = module${at};`;
    // No line moves, so the source map still holds.
    return { code: code.replace(NAMED_IMPORT, readOnce), map: null };
  },
};
