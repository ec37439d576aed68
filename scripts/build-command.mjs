// Builds the command: dist/cli.js, and the two bundles that it chooses between. src/cli/start.ts says why.
import { build } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Running it compiles what most labs need, for the cache. */
const WARM_UP_LAB = `
let dp = dPartitionInit(malloc(0x100), 0x100, fit: "best")
function fill(sizes) {
  let blocks = []
  for (let size of sizes) { push(blocks, dPartitionAlloc(dp, size)) }
  return blocks
}
test "warm up" {
  let blocks = fill([8, 16])
  write32(blocks[0], 1)
  for (let i = 0; i < len(blocks); i++) { if (blocks[i] != NULL) { dPartitionFree(dp, blocks[i]) } }
  expect holes(dp) == [[dp + 8, 0xf8]]
  expect error "double-free" { dPartitionFree(dp, blocks[0]) }
  dPartitionWalkByAddr(dp)
  printf("%s\\n", hex(dp))
}`;

/** Two libraries load a large module of Node's for a feature that the command never uses. */
const loadOnFirstUse = {
  name: 'load-on-first-use',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^(node:child_process|fs\/promises)$/ }, ({ path, importer }) =>
      /node_modules.(commander|@vscode.l10n)/.test(importer) ? { path, namespace: 'lazy' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `module.exports = new Proxy({}, { get: (_, name) => require('${path}')[name] })`,
    }));
  },
};

/** esbuild escapes all but regular expressions. With those escaped too, the bundle loads without being decoded. */
function inAscii(code) {
  return code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

async function bundle(options, dist) {
  const { outputFiles } = await build({
    ...options,
    write: false,
    outdir: dist,
    banner: { js: '(function (require, __dirname) {' },
    footer: { js: '})' },
    supported: { 'dynamic-import': false },
    plugins: [loadOnFirstUse],
  });
  for (const { path, text } of outputFiles) writeFileSync(path, inAscii(text));
}

/** `options` are esbuild's, for a bundle that runs on Node. */
export async function buildCommand(options, dist) {
  mkdirSync(dist, { recursive: true });
  await bundle({ ...options, entryPoints: { main: 'src/cli/main.ts' } }, dist);
  // One `import()` makes esbuild wrap every module behind it in a function, which slows the start and the hot loops.
  await bundle({ ...options, entryPoints: { run: 'src/cli/main-run.ts' }, external: ['*/open-target'] }, dist);
  const hash = createHash('sha256')
    .update(readFileSync(join(dist, 'run.js')))
    .digest('hex')
    .slice(0, 12);
  await build({
    ...options,
    entryPoints: ['src/cli/start.ts'],
    outfile: join(dist, 'cli.js'),
    banner: { js: '#!/usr/bin/env node' },
    define: { RUN_BUNDLE_HASH: JSON.stringify(hash) },
  });
  for (const file of readdirSync(dist)) if (file.endsWith('.cache')) rmSync(join(dist, file), { force: true });
  spawnSync(process.execPath, [join(dist, 'cli.js'), 'run', '-', '--lang', 'en'], { input: WARM_UP_LAB });
}
