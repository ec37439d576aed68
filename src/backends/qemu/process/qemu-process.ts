import { type ChildProcess, spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import { fileTrouble } from '../../../base/whole-file';
import type { Stub } from '../gdb/stub';
import { type Channel, openChannel } from './channel';
import { cpuTime, runningClock } from './running-clock';
import { hireUndertaker, type Undertaker } from './undertaker';

export const START_MS = 20_000;

/** QEMU's process, and the things that must be cleaned up with it. */
export class QemuProcess {
  /** QEMU runs in here, on copies with plain names: the user's files stay untouched and unlocked, whatever their paths. */
  readonly folder = privateFolder();
  private readonly undertaker: Undertaker = hireUndertaker(this.folder);
  private readonly channels: Channel[] = [];
  private child: ChildProcess | undefined;
  private exited: Promise<unknown> = Promise.resolve();
  private stub: Stub | undefined;
  private startTimer: NodeJS.Timeout | undefined;

  constructor(private readonly signal: AbortSignal | undefined) {
    process.on('exit', this.clearAway);
  }

  async open(id: string): Promise<Channel> {
    const channel = await openChannel(id, this.folder);
    this.channels.push(channel);
    return channel;
  }

  /** Rejects when the program ends, or is not `started` in time. */
  spawn(program: string, args: readonly string[]): Promise<never> {
    this.signal?.throwIfAborted();
    this.signal?.addEventListener('abort', this.abort);
    const child = spawn(program, args, { cwd: this.folder, stdio: ['ignore', 'ignore', 'pipe'], windowsHide: true });
    this.child = child;
    if (child.pid !== undefined) this.undertaker.watch(child.pid);
    let said = '';
    child.stderr.setEncoding('utf8').on('data', (text: string) => (said = (said + text).slice(-1000)));
    this.exited = new Promise((resolve) => child.on('exit', resolve).on('error', resolve)).then(this.clearAway);
    return new Promise((_, reject) => {
      const fail = (why: string) => reject(new InputError(t('cannot start QEMU ({0}): {1}', program, why)));
      child.on('error', (error) => fail(fileTrouble(error)));
      child.on('close', (code, signal) => fail(said.trim() || t('it ended at once ({0})', code ?? signal ?? '')));
      this.startTimer = setTimeout(() => fail(t('it did not answer in {0} s', START_MS / 1000)), START_MS);
    });
  }

  cpuMs(): number {
    return cpuTime(this.child?.pid);
  }

  started(stub: Stub): void {
    stub.clock = runningClock(this.child?.pid);
    clearTimeout(this.startTimer);
    this.stub = stub;
    this.signal?.throwIfAborted();
  }

  async end(): Promise<void> {
    this.stub?.close();
    this.child?.kill('SIGKILL');
    await this.exited;
    clearTimeout(this.startTimer);
    this.child?.stderr?.destroy();
    this.clearAway();
  }

  private readonly abort = () => {
    this.stub?.close(this.signal?.reason as Error);
    void this.end();
  };

  private readonly clearAway = () => {
    process.off('exit', this.clearAway);
    this.signal?.removeEventListener('abort', this.abort);
    this.child?.kill('SIGKILL');
    for (const channel of this.channels) channel.close();
    try {
      rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
    } catch {
      // A virus scanner may hold a file. A leftover temporary folder is no reason to fail.
    }
    this.undertaker.dismiss();
  };
}

function privateFolder(): string {
  try {
    return mkdtempSync(join(tmpdir(), 'memory-lab-'));
  } catch (error) {
    throw new InputError(t('cannot write {0}: {1}', tmpdir(), fileTrouble(error)));
  }
}
