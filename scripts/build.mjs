// Bundles the command, the extension and the webview into dist/, with the translations and the C compiler.
import { build } from 'esbuild';
import {
  chmodSync,
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { notices } from './notices.mjs';

const root = join(import.meta.dirname, '..');
const dist = join(root, 'dist');

const common = { absWorkingDir: root, bundle: true, minify: true, metafile: true, logLevel: 'warning' };
const node = { ...common, platform: 'node', target: 'node20', mainFields: ['module', 'main'] };

/** Each `import()` begins a part, so a subcommand loads only what it uses. Only ES modules can be split. */
const inParts = {
  format: 'esm',
  splitting: true,
  outdir: 'dist',
  outExtension: { '.js': '.mjs' },
  chunkNames: 'part-[hash]',
  // The source and some libraries use these two names, which an ES module lacks.
  banner: {
    js: `import { createRequire } from 'node:module';
const require = createRequire(import.meta.url);
const __dirname = require('node:path').dirname(require('node:url').fileURLToPath(import.meta.url));`,
  },
};

const bundles = [
  { ...node, entryPoints: ['src/backends/wasm/compiler/toolchain-worker.ts'], outfile: 'dist/toolchain.js' },
  { ...node, entryPoints: ['src/cli/start.ts'], outfile: 'dist/cli.js', banner: { js: '#!/usr/bin/env node' } },
  { ...node, ...inParts, entryPoints: ['src/cli/main.ts'] },
  // One file loads faster than its parts would.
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

/** The name of a part changes with its content. */
function removeOldBundles(outputs) {
  for (const file of readdirSync(dist)) {
    if (/\.m?js$/.test(file) && !outputs.includes(`dist/${file}`)) rmSync(join(dist, file), { force: true });
  }
}

const built = await Promise.all(bundles.map((bundle) => build(bundle)));
const inputs = built.flatMap(({ metafile }) => Object.keys(metafile.inputs));
writeFileSync(join(dist, 'NOTICES.txt'), notices(root, inputs));
removeOldBundles(built.flatMap(({ metafile }) => Object.keys(metafile.outputs)));
mergeTranslations();
placeCompiler();
chmodSync(join(dist, 'cli.js'), 0o755);
