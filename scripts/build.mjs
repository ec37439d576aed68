// Bundles the command, the extension and the webview into dist/, with the translations.
import { build } from 'esbuild';
import { chmodSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const dist = join(root, 'dist');

const common = { absWorkingDir: root, bundle: true, minify: true, logLevel: 'warning' };
const node = { ...common, platform: 'node', target: 'node20', mainFields: ['module', 'main'] };

const bundles = [
  { ...node, entryPoints: ['src/cli/start.ts'], outfile: 'dist/cli.js', banner: { js: '#!/usr/bin/env node' } },
  { ...node, entryPoints: ['src/cli/main.ts'], outfile: 'dist/main.js' },
  // One `import()` makes esbuild wrap every module behind it in a function, which slows the start and the hot loops.
  { ...node, entryPoints: ['src/cli/main-run.ts'], outfile: 'dist/run.js', external: ['*/open-target'] },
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

await Promise.all(bundles.map((bundle) => build(bundle)));
mergeTranslations();
chmodSync(join(dist, 'cli.js'), 0o755);
