// Opens a real VS Code with the extension and the examples. With --browser, always as code-server.
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { installCodeServer, installExtension, startCodeServer, writeSettings } from './workbench/code-server.mjs';
import { downloadedVsCode, ownVsCode } from './workbench/desktop.mjs';
import { packExtension } from './workbench/pack.mjs';
import { ROOT } from './workbench/paths.mjs';

const EXAMPLES = join(ROOT, 'examples');
const OPEN = [`--extensionDevelopmentPath=${ROOT}`, EXAMPLES, join(EXAMPLES, 'tour.memlab')];

function run(program, args) {
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  // On Windows `code` is a batch file, which only the shell can start.
  const { status, error } = program.endsWith('.cmd')
    ? spawnSync([program, ...args].map((word) => `"${word}"`).join(' '), { env, stdio: 'inherit', shell: true })
    : spawnSync(program, args, { env, stdio: 'inherit' });
  if (status === 0) return true;
  console.log(`${program} failed (${error?.message ?? `exit ${status}`}).`);
  return false;
}

function openOwn() {
  const code = ownVsCode();
  if (!code) return false;
  console.log(`Opening ${code}. Press F5 in tour.memlab. If no window appears, try: npm start -- --browser`);
  return run(code, OPEN);
}

async function openDownloaded() {
  const code = await downloadedVsCode();
  if (!code) return false;
  const profile = join(ROOT, '.vscode-test', 'start');
  const own = [`--user-data-dir=${join(profile, 'user')}`, `--extensions-dir=${join(profile, 'extensions')}`];
  // An unpacked archive lacks the setuid helper that Chromium's sandbox needs on Linux.
  return run(code, [...own, ...(process.platform === 'linux' ? ['--no-sandbox'] : []), ...OPEN]);
}

async function serve() {
  installCodeServer();
  const home = join(ROOT, '.cache', 'start');
  if (!existsSync(join(home, 'user', 'User', 'settings.json'))) writeSettings(home);
  await packExtension(join(home, 'memory-lab.vsix'));
  installExtension({ home }, join(home, 'memory-lab.vsix'));
  const password = randomBytes(12).toString('hex');
  const server = await startCodeServer({ home }, { password, port: process.env.PORT, args: [EXAMPLES] });
  console.log(`\nMemory Lab is at ${server.address}/\nPassword: ${password}`);
  console.log('Open tour.memlab there and press F5. Ctrl+C here ends it.');
  const [status] = await server.exited;
  process.exitCode = status ?? 1;
}

try {
  const opened = !process.argv.includes('--browser') && (openOwn() || (await openDownloaded()));
  if (!opened) await serve();
} catch (error) {
  console.error(`npm start: ${error.message}`);
  process.exitCode = 1;
}
