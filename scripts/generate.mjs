// Writes what derives from the catalogue of built-ins. With --check it only says whether those files are current.
import { build } from 'esbuild';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withWordLists } from './generate/grammar.mjs';
import { referencePage } from './generate/reference.mjs';

const root = join(import.meta.dirname, '..');
const read = (file) => (existsSync(join(root, file)) ? readFileSync(join(root, file), 'utf8') : '');

async function loadCatalogue() {
  const contents = "export * from './catalogue'; export { signature } from './bind-arguments';";
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: join(root, 'src', 'language') },
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'node',
    banner: { js: `import { createRequire } from 'node:module'; const require = createRequire(process.execPath);` },
  });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`);
}

const catalogue = await loadCatalogue();
const grammar = 'syntaxes/memory-lab.tmLanguage.json';
const generated = { [grammar]: withWordLists(read(grammar), catalogue), 'docs/builtins.md': referencePage(catalogue) };

for (const [file, text] of Object.entries(generated)) {
  if (read(file) === text) continue;
  if (process.argv.includes('--check')) {
    console.error(`${file} is out of date. Run: node scripts/generate.mjs`);
    process.exitCode = 1;
  } else writeFileSync(join(root, file), text);
}
