import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type * as vscode from 'vscode';
import { t } from '../../base/messages';
import type { CheckReply, CheckRequest } from '../../model/kernel-report';
import { commandLine } from '../command-line';

/**
 * The loaded compiler uses some hundred megabytes, so its process is ended when nothing has been saved for this long.
 */
const IDLE_MS = 15 * 60 * 1000;
/** The check runs in the background, so the limit is long enough for a busy computer. */
const SECONDS = '120';

/** `memory-lab check --serve`. It starts at the first request, and again after it has ended. */
export class CheckProcess implements vscode.Disposable {
  private static only: CheckProcess | undefined;
  private child: ChildProcessWithoutNullStreams | undefined;
  private answer: ((reply: CheckReply) => void) | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private idle: NodeJS.Timeout | undefined;

  private constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(this);
  }

  /** There is one, so that everything that compiles shares a loaded compiler. */
  static of(context: vscode.ExtensionContext): CheckProcess {
    return (CheckProcess.only ??= new CheckProcess(context));
  }

  /** Requests run one at a time. A request is skipped if `isWanted` is false when its turn comes. */
  request(request: CheckRequest, isWanted = () => true): Promise<CheckReply> {
    const reply = this.queue.then(() => (isWanted() ? this.send(request) : {}));
    this.queue = reply;
    return reply;
  }

  dispose(): void {
    clearTimeout(this.idle);
    this.child?.kill();
    this.child = undefined;
  }

  private async send(request: CheckRequest): Promise<CheckReply> {
    clearTimeout(this.idle);
    const child = (this.child ??= this.start());
    const reply = await new Promise<CheckReply>((resolve) => {
      this.answer = resolve;
      child.stdin.write(`${JSON.stringify(request)}\n`);
    });
    this.idle = setTimeout(() => this.dispose(), IDLE_MS).unref();
    return reply;
  }

  private start(): ChildProcessWithoutNullStreams {
    const { command, args, env } = commandLine(this.context, ['check', '--serve', '--timeout', SECONDS]);
    const child = spawn(command, args, { env: { ...process.env, ...env }, windowsHide: true });
    const ended = () => {
      if (this.child !== child) return;
      this.child = undefined;
      this.answer?.({ error: t('The check ended unexpectedly. Save the file to try again.') });
    };
    child.on('error', ended).on('close', ended);
    child.stdin.on('error', ended);
    child.stderr.resume();
    createInterface(child.stdout).on('line', (line) => this.answer?.(JSON.parse(line) as CheckReply));
    return child;
  }
}
