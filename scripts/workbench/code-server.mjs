// A VS Code workbench for a browser, for machines without a display or a desktop VS Code.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { constants, homedir } from 'node:os';
import { join } from 'node:path';

/** Where code-server is installed. It is large, so clones share it. */
export const TOOLS = process.env.MEMORY_LAB_TOOLS ?? join(homedir(), '.cache', 'memory-lab');
/** A code-server that the user has installed, to try another version of VS Code. */
const OTHER_PROGRAM = process.env.MEMORY_LAB_CODE_SERVER;
export const PROGRAM = OTHER_PROGRAM ?? join(TOOLS, 'bin', 'code-server');
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/** Nothing is fetched and nothing is reported. */
const QUIET = {
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'workbench.enableExperiments': false,
  'workbench.settings.enableNaturalLanguageSearch': false,
  'workbench.startupEditor': 'none',
  'json.schemaDownload.enable': false,
  'remote.autoForwardPorts': false,
  'chat.commandCenter.enabled': false,
  'git.enabled': false,
};

export function installCodeServer() {
  if (OTHER_PROGRAM) return;
  if (process.platform === 'win32')
    throw new Error('code-server does not run on Windows. Install VS Code, or use WSL.');
  execFileSync('bash', [join(import.meta.dirname, 'install-code-server.sh'), TOOLS], { stdio: 'inherit' });
}

/** A server reads the settings that belong to a machine, such as the path of QEMU, from a file of their own. */
export function writeSettings(home, settings = {}, machineSettings = {}) {
  for (const [folder, values] of Object.entries({ User: { ...QUIET, ...settings }, Machine: machineSettings })) {
    mkdirSync(join(home, 'user', folder), { recursive: true });
    writeFileSync(join(home, 'user', folder, 'settings.json'), JSON.stringify(values, null, 2));
  }
}

/** The arguments and environment that keep all of its state in `home`, and its extensions in `extensions`. */
function confined({ home, extensions = join(home, 'extensions') }) {
  const env = { ...process.env, EXTENSIONS_GALLERY: '{}' };
  for (const kind of ['CONFIG', 'DATA', 'CACHE', 'STATE']) env[`XDG_${kind}_HOME`] = join(home, kind.toLowerCase());
  for (const name of ['VSCODE_IPC_HOOK_CLI', 'PORT', 'CODE_SERVER_HOST', 'PASSWORD', 'HASHED_PASSWORD'])
    delete env[name];
  const folders = ['--user-data-dir', join(home, 'user'), '--extensions-dir', extensions];
  return { env, args: ['--config', join(home, 'config.yaml'), ...folders] };
}

export function installExtension(place, vsix) {
  const { env, args } = confined(place);
  execFileSync(PROGRAM, [...args, '--install-extension', vsix, '--force'], { env });
}

/**
 * Starts it on loopback, by default on a free port. Without a password, every local user can open it.
 * That is only for tests.
 */
export async function startCodeServer(place, { password, port = 0, args: more = [] }) {
  const { env, args } = confined(place);
  args.push('--bind-addr', `127.0.0.1:${port}`, '--auth', password ? 'password' : 'none', '--ignore-last-opened');
  args.push('--disable-telemetry', '--disable-update-check', '--disable-getting-started-override', '--disable-proxy');
  const child = spawn(PROGRAM, [...args, ...more], {
    env: password ? { ...env, PASSWORD: password } : env,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = once(child, 'exit');
  const endGroup = () => {
    try {
      process.kill(-child.pid, 'SIGKILL');
    } catch (error) {
      if (error.code !== 'ESRCH') throw error;
    }
  };
  // Its process group is its own, so a signal to ours would leave it running.
  const quit = (signal) => process.exit(128 + constants.signals[signal]);
  process.once('exit', endGroup);
  for (const signal of SIGNALS) process.once(signal, quit);
  const stop = async () => {
    process.off('exit', endGroup);
    for (const signal of SIGNALS) process.off(signal, quit);
    endGroup();
    await exited;
  };
  return { address: await addressOf(child, exited), exited, stop };
}

function addressOf(child, exited) {
  return new Promise((resolve, reject) => {
    let log = '';
    const read = (text) => {
      log = (log + text).slice(-10_000);
      const found = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(log);
      if (found) resolve(found[1]);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    exited.then(() => reject(new Error(`code-server did not start:\n${log}`)), reject);
  });
}
