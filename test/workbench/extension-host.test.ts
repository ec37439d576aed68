import { runTests } from '@vscode/test-electron';
import { build } from 'esbuild';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { installCodeServer, startCodeServer, writeSettings } from '../../scripts/workbench/code-server.mjs';
import { downloadedVsCode } from '../../scripts/workbench/desktop.mjs';
import { folderWith, ROOT } from '../support/cli';
import { openPage } from './support/open';

/** Inside the extension's folder, so that it shares the extension's `vscode`. */
const SUITE = join(ROOT, '.cache', 'host-suite.cjs');

async function inCodeServer(folder, home) {
  installCodeServer();
  const server = await startCodeServer({ home }, { args: ['--disable-workspace-trust'] });
  onTestFinished(server.stop);
  const page = await openPage();
  const remote = (path) => `${server.address.replace('http', 'vscode-remote')}${encodeURI(path)}`;
  const payload = JSON.stringify([
    ['extensionDevelopmentPath', remote(ROOT)],
    ['extensionTestsPath', remote(SUITE)],
  ]);
  let finish;
  const finished = new Promise((resolve) => (finish = resolve));
  await page.exposeFunction('codeAutomationLog', (type, args) => type === 'error' && console.error(...args));
  await page.exposeFunction('codeAutomationExit', finish);
  await page.goto(`${server.address}/?folder=${encodeURIComponent(folder)}&payload=${encodeURIComponent(payload)}`);
  await finished;
}

test('the extension-host suite passes', { timeout: 900_000 }, async () => {
  const entryPoints = [join(import.meta.dirname, 'host', 'run.ts')];
  await build({ entryPoints, outfile: SUITE, bundle: true, platform: 'node', packages: 'external' });
  const [folder, home] = [folderWith(), folderWith()];
  // In a browser VS Code saves after a second, and the suite needs an unsaved editor.
  writeSettings(home, { 'files.autoSave': 'off' });
  const vscodeExecutablePath = await downloadedVsCode();
  if (vscodeExecutablePath) {
    const launchArgs = [folder, `--user-data-dir=${join(home, 'user')}`, '--disable-extensions'];
    await runTests({ vscodeExecutablePath, extensionDevelopmentPath: ROOT, extensionTestsPath: SUITE, launchArgs });
  } else {
    await inCodeServer(folder, home);
  }
  const { passed, failed } = JSON.parse(readFileSync(join(folder, 'results.json'), 'utf8'));
  expect(failed).toEqual([]);
  expect(passed.length).toBeGreaterThan(0);
});
