/** Where an input's bytes come from: memory, a file that is too large to hold, or a pipe. */
import { closeSync, fstatSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { fileTrouble } from '../../base/whole-file';

/** A file up to this size is read at once, so that later edits cannot reach a running session. */
const HELD_FILE_BYTES = 16 * 1024 * 1024;
/** What is kept of a pipe that has to be read twice. */
const HELD_PIPE_BYTES = 1024 * 1024 * 1024;
const PIPE_READ_BYTES = 64 * 1024;

export interface ByteSource {
  /** Unknown for a pipe. */
  readonly size: number | undefined;
  /** Up to `length` bytes, valid until the next read. It returns fewer than `least` only at the end. */
  read(position: number, length: number, least: number): Uint8Array;
  /** Promises that no read will go back any more, so a pipe may forget what has been read. */
  readOnce?(): void;
}

export function bytesSource(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, read: (position, length) => bytes.subarray(position, position + length) };
}

/** `-` is standard input. `beforeWait` is called before each read that may block. */
export function pathSource(path: string, beforeWait?: () => void): ByteSource {
  if (path === '-') return new PipeSource(t('standard input'), 0, beforeWait);
  return reading(path, () => {
    const status = statSync(path);
    if (!status.isFile() && !status.isDirectory()) return new PipeSource(path, openSync(path, 'r'), beforeWait);
    if (status.size <= HELD_FILE_BYTES) return bytesSource(readFileSync(path));
    return new FileSource(path, status.size, status.mtimeMs);
  });
}

/** It opens the file for each read, so it holds no descriptor that someone would have to close. */
class FileSource implements ByteSource {
  private buffer = new Uint8Array(0);

  constructor(
    private readonly path: string,
    readonly size: number,
    private readonly modified: number,
  ) {}

  read(position: number, length: number): Uint8Array {
    if (this.buffer.length < length) this.buffer = new Uint8Array(length);
    return reading(this.path, () => {
      const descriptor = openSync(this.path, 'r');
      try {
        const { size, mtimeMs } = fstatSync(descriptor);
        if (size !== this.size || mtimeMs !== this.modified) throw new Error(t('it changed while it was being read'));
        return this.buffer.subarray(0, readSync(descriptor, this.buffer, 0, length, position));
      } finally {
        closeSync(descriptor);
      }
    });
  }
}

class PipeSource implements ByteSource {
  readonly size = undefined;
  private buffer = new Uint8Array(PIPE_READ_BYTES);
  /** The buffer holds the pipe's bytes from `start` to `end`. */
  private start = 0;
  private end = 0;
  private ended = false;
  private keepsAll = true;

  constructor(
    private readonly name: string,
    private readonly descriptor: number,
    private readonly beforeWait?: () => void,
  ) {}

  readOnce(): void {
    this.keepsAll = false;
  }

  read(position: number, length: number, least: number): Uint8Array {
    while (this.end < position + least && !this.ended) {
      this.makeRoom(this.keepsAll ? 0 : Math.min(position, this.end));
      this.beforeWait?.();
      const count = reading(this.name, () => readWaiting(this.descriptor, this.buffer.subarray(this.end - this.start)));
      this.end += count;
      this.ended = count === 0;
    }
    return this.buffer.subarray(position - this.start, Math.min(position + length, this.end) - this.start);
  }

  private makeRoom(keepFrom: number): void {
    if (keepFrom > this.start) this.buffer.copyWithin(0, keepFrom - this.start, this.end - this.start);
    this.start = keepFrom;
    const held = this.end - this.start;
    if (held + PIPE_READ_BYTES <= this.buffer.length) return;
    if (this.buffer.length >= HELD_PIPE_BYTES) {
      throw new InputError(t('{0} is too long to be read twice; save it as a file', this.name));
    }
    const larger = new Uint8Array(this.buffer.length * 2);
    larger.set(this.buffer.subarray(0, held));
    this.buffer = larger;
  }
}

function readWaiting(descriptor: number, into: Uint8Array): number {
  while (true) {
    try {
      return readSync(descriptor, into);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Windows ends a pipe with an error, and another process may have made ours non-blocking.
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

function reading<Result>(name: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw new InputError(t('cannot read {0}: {1}', name, fileTrouble(error)));
  }
}
