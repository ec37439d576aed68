// Bundles the command, the extension and the webview into dist/, with the translations and the C compiler.
import { build } from 'esbuild';
import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { notices } from './notices.mjs';

const root = join(import.meta.dirname, '..');
const dist = join(root, 'dist');

const common = { absWorkingDir: root, bundle: true, minify: true, metafile: true, logLevel: 'warning' };
const node = { ...common, platform: 'node', target: 'node20', mainFields: ['module', 'main'] };

const bundles = [
  { ...node, entryPoints: ['src/backends/wasm/compiler/toolchain-worker.ts'], outfile: 'dist/toolchain.js' },
  { ...node, entryPoints: ['src/cli/start.ts'], outfile: 'dist/cli.js', banner: { js: '#!/usr/bin/env node' } },
  { ...node, entryPoints: ['src/cli/main.ts'], outfile: 'dist/main.js' },
  // One `import()` makes esbuild wrap every module behind it in a function, which slows the start and the hot loops.
  {
    ...node,
    entryPoints: ['src/cli/main-run.ts'],
    outfile: 'dist/run.js',
    external: ['*/open-target', '*/open-source'],
  },
  { ...node, entryPoints: ['src/extension/main.ts'], outfile: 'dist/extension.js', external: ['vscode'] },
  { ...common, entryPoints: ['src/picture/webview/main.ts'], outfile: 'dist/webview.js', target: 'es2022' },
];

/** Each language's catalogue is kept as a file for each topic; VS Code wants it as one. */
function mergeTranslations() {
  mkdirSync(join(dist, 'l10n'), { recursive: true });
  for (const language of readdirSync(join(root, 'l10n'))) {
    const folder = join(root, 'l10n', language);
    const parts = readdirSync(folder).map((file) => JSON.parse(readFileSync(join(folder, file), 'utf8')));
    writeFileSync(join(dist, 'l10n', `bundle.l10n.${language}.json`), JSON.stringify(Object.assign({}, ...parts)));
  }
}

/** The compiler is 100 MB, so a file that is there already is left alone. */
function placeCompiler() {
  const [from, to] = [join(root, 'node_modules', '@yowasp', 'clang', 'gen'), join(dist, 'clang')];
  mkdirSync(to, { recursive: true });
  for (const file of readdirSync(from)) {
    const [source, copy] = [join(from, file), join(to, file.replace(/\.js$/, '.mjs'))];
    const old = statSync(copy, { throwIfNoEntry: false });
    const { size, ctimeMs } = statSync(source);
    if (old?.size !== size || old.ctimeMs < ctimeMs) copyFileSync(source, copy);
  }
}

const built = await Promise.all(bundles.map((bundle) => build(bundle)));
const inputs = built.flatMap(({ metafile }) => Object.keys(metafile.inputs));
writeFileSync(join(dist, 'NOTICES.txt'), notices(root, inputs));
mergeTranslations();
placeCompiler();
chmodSync(join(dist, 'cli.js'), 0o755);
