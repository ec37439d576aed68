import { spawn } from 'node:child_process';

/**
 * The script's standard input closes when our process exits, for any reason.
 * On Windows, Node's job object has already ended QEMU by then.
 */
const SCRIPT = `
let pid = '';
process.stdin.on('data', (text) => (pid += text)).on('close', () => {
  try {
    if (pid && process.platform !== 'win32') process.kill(Number(pid), 'SIGKILL');
  } finally {
    require('node:fs').rmSync(process.argv[1], { recursive: true, force: true, maxRetries: 10 });
  }
});`;

export interface Undertaker {
  watch(pid: number): void;
  /** Call it as soon as the watched process has ended, before another process can get the same id. */
  dismiss(): void;
}

/** Starts a small process that ends QEMU and removes its folder if our process is killed before it can do so. */
export function hireUndertaker(folder: string): Undertaker {
  const child = spawn(process.execPath, ['-e', SCRIPT, folder], {
    detached: true,
    windowsHide: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1', NODE_OPTIONS: '' },
  });
  // If the small process fails, QEMU still ends on every ordinary exit.
  child.on('error', () => undefined).stdin.on('error', () => undefined);
  child.unref();
  return {
    watch: (pid) => void child.stdin.write(String(pid)),
    dismiss: () => void child.kill('SIGKILL'),
  };
}
