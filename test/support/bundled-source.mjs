/**
 * A Vite plugin. Vitest would transform and load hundreds of files in each worker, and turn each use of an imported
 * name into a call of a getter. So the modules of src/ that tests import are bundled once, and Node loads that bundle.
 */
import { build } from 'esbuild';
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';

const ROOT = join(import.meta.dirname, '..', '..');
const TESTS = join(ROOT, 'test');
const SOURCE_IMPORT = /^import (\{[^}]*\}) from ["'](?:\.\.\/)+src\/([^"']+)["'];/gm;

const BUNDLE = join(ROOT, '.cache', 'bundled-source', 'stdin.mjs');

let bundled;

export const bundledSource = {
  name: 'bundled-source',
  enforce: 'post',
  async transform(code, path) {
    if (!path.startsWith(TESTS.replaceAll('\\', '/'))) return undefined;
    await (bundled ??= writeBundle());
    const url = JSON.stringify(pathToFileURL(BUNDLE).href);
    const fromBundle = (_import, names, module, at) =>
      `import { modules as modules${at} } from ${url}; const ${names.replaceAll(' as ', ': ')} = modules${at}['${module}'];`;
    // No line moves, so the source map still holds.
    return { code: code.replace(SOURCE_IMPORT, fromBundle), map: null };
  },
};

function importedModules() {
  const files = readdirSync(TESTS, { recursive: true }).filter((file) => file.endsWith('.ts'));
  const imports = files.flatMap((file) => [...readFileSync(join(TESTS, file), 'utf8').matchAll(SOURCE_IMPORT)]);
  return [...new Set(imports.map(([, , module]) => module))].sort();
}

async function writeBundle() {
  const modules = importedModules();
  const contents = `${modules.map((module, index) => `import * as m${index} from './${module}';`).join('\n')}
export const modules = { ${modules.map((module, index) => `'${module}': m${index}`).join(', ')} };`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: join(ROOT, 'src') },
    outdir: dirname(BUNDLE),
    outExtension: { '.js': '.mjs' },
    // Without it, one `import()` makes esbuild wrap the modules in functions, which slows their loops.
    splitting: true,
    write: false,
    bundle: true,
    platform: 'node',
    format: 'esm',
    mainFields: ['module', 'main'],
    sourcemap: 'inline',
    sourcesContent: false,
    define: { __dirname: JSON.stringify(join(ROOT, 'dist')) },
    banner: { js: "const require = (await import('node:module')).createRequire(import.meta.url);" },
  });
  mkdirSync(dirname(BUNDLE), { recursive: true });
  for (const { path, text } of outputFiles) {
    // Another suite may be loading the file just now.
    writeFileSync(`${path}.${process.pid}`, text);
    renameSync(`${path}.${process.pid}`, path);
  }
}
