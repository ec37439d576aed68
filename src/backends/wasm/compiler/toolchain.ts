/** Runs clang and the linker, one run at a time and within the limits. They load on the first run that is not cached. */
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { byteSize } from '../../../base/format';
import { InputError } from '../../../base/input-error';
import { LIMITS } from '../../../base/limits';
import { t } from '../../../base/messages';
import { cached } from './cache';
import type { ToolResult, ToolRun } from './tool-run';

const WATCH_MS = 50;
const STACK_MB = 16;

let worker: Worker | undefined;
let queue: Promise<unknown> = Promise.resolve();

/** `subject` is the file that a message about a limit names. */
export function runTool(run: ToolRun, subject: string, signal?: AbortSignal): Promise<ToolResult> {
  return cached(run, () => {
    const result = queue.then(() => inWorker(run, subject, signal));
    queue = result.catch(() => undefined);
    return result;
  });
}

/** Gives back the compiler's memory. The next run loads it again. */
export function releaseToolchain(): void {
  queue = queue.then(stopWorker);
}

async function stopWorker(): Promise<void> {
  const stopping = worker?.terminate();
  worker = undefined;
  await stopping;
}

async function inWorker(run: ToolRun, subject: string, signal: AbortSignal | undefined): Promise<ToolResult> {
  signal?.throwIfAborted();
  const mostMemory = process.memoryUsage.rss() + LIMITS.compilerBytes;
  const began = process.cpuUsage();
  const thread = (worker ??= startWorker());
  let watch: NodeJS.Timeout | undefined;
  try {
    return await new Promise<ToolResult>((resolve, reject) => {
      const refuse = (cause: string) => reject(new InputError(t('{0} cannot be compiled: {1}', subject, cause)));
      thread.once('message', resolve);
      thread.once('error', (error) => refuse(crashCause(error)));
      thread.postMessage(run);
      watch = setInterval(() => {
        if (signal?.aborted) reject(signal.reason as Error);
        else if (process.cpuUsage(began).user > LIMITS.compileSeconds * 1e6) {
          refuse(t('the compiler has run for {0} s, which is the limit', LIMITS.compileSeconds));
        } else if (process.memoryUsage.rss() > mostMemory) {
          refuse(t('the compiler needs more than {0} of memory, which is the limit', byteSize(LIMITS.compilerBytes)));
        }
      }, WATCH_MS);
    });
  } catch (error) {
    await stopWorker();
    throw error;
  } finally {
    clearInterval(watch);
    thread.removeAllListeners('message').removeAllListeners('error').unref();
  }
}

function startWorker(): Worker {
  return new Worker(join(__dirname, 'toolchain.js'), { resourceLimits: { stackSizeMb: STACK_MB }, stdout: true });
}

function crashCause(error: Error): string {
  return error.name === 'RangeError' || error.name === 'RuntimeError'
    ? t('the compiler ran out of stack or memory; is something in the file nested very deeply, or very large?')
    : t('the compiler could not start ({0}); install Memory Lab again', error.message);
}
