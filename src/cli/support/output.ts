import { fstatSync, statSync, writeSync } from 'node:fs';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { fileTrouble } from '../../base/whole-file';

const BUFFER_LENGTH = 64 * 1024;
const CLOSED = ['EPIPE', 'ECONNRESET', 'ENOTCONN', 'EOF'];
const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
const ERASE_LINE = '\r\x1b[K';

export type Colour = keyof typeof COLOURS;

/** Which channel's text waits in `pending`. The two share it, so their order is kept. */
let owner: Channel | undefined;
let pending = '';
let idleFlush: NodeJS.Immediate | undefined;
let statusShown = false;

/** Standard output or error. Writing blocks while the reader is behind, so output never piles up in memory. */
class Channel {
  readonly isTerminal: boolean;
  private readonly coloured: boolean;

  constructor(readonly descriptor: 1 | 2) {
    const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
    this.isTerminal = isatty(descriptor) && TERM !== 'dumb';
    this.coloured = FORCE_COLOR ? FORCE_COLOR !== '0' : this.isTerminal && !NO_COLOR;
  }

  write(text: string): void {
    enqueue(this, text);
  }

  line(text = ''): void {
    this.write(`${text}\n`);
  }

  /** `text` in colour, where the user wants colour. */
  paint(colour: Colour, text: string): string {
    return this.coloured ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
  }
}

export const stdout = new Channel(1);
export const stderr = new Channel(2);

/** The one object that `--json` writes. */
export function printJson(result: { readonly ok: boolean; readonly [field: string]: unknown }): void {
  stdout.line(JSON.stringify(result));
}

/** Shows a temporary line on a terminal, until the next status or output replaces it. */
export function showStatus(text: string): void {
  flush();
  if (!stderr.isTerminal) return;
  // A line that wrapped could not be erased; a Chinese character takes two columns.
  const room = Math.floor(((process.stderr.columns || 80) - 1) / (/^[ -~]*$/.test(text) ? 1 : 2));
  send(2, ERASE_LINE + text.slice(0, room));
  statusShown = true;
}

/** Writes what is buffered. It happens by itself whenever the command waits, and at its end. */
export function flush(): void {
  if (statusShown) send(2, ERASE_LINE);
  statusShown = false;
  const text = pending;
  pending = '';
  if (owner && text) send(owner.descriptor, text);
}

/** Node's streams take milliseconds to load, so they are used only if the descriptor may be a terminal. */
function isatty(descriptor: 1 | 2): boolean {
  try {
    const status = fstatSync(descriptor);
    if (status.isFIFO() || status.isSocket() || status.isFile()) return false;
    if (process.platform !== 'win32' && status.rdev === statSync('/dev/null').rdev) return false;
  } catch {
    // A Windows console may have no status.
  }
  return stream(descriptor).isTTY;
}

function stream(descriptor: 1 | 2): NodeJS.WriteStream {
  return descriptor === 1 ? process.stdout : process.stderr;
}

function enqueue(channel: Channel, text: string): void {
  if (owner !== channel) flush();
  owner = channel;
  pending += text;
  if (channel.isTerminal || pending.length >= BUFFER_LENGTH) return flush();
  idleFlush ??= setImmediate(() => {
    idleFlush = undefined;
    flush();
  });
}

function send(descriptor: 1 | 2, text: string): void {
  // A Windows console takes UTF-8 only through Node's stream.
  if (process.platform === 'win32' && isatty(descriptor)) {
    stream(descriptor).write(text);
    return;
  }
  const bytes = Buffer.from(text);
  for (let sent = 0; sent < bytes.length;) {
    try {
      sent += writeSync(descriptor, bytes, sent);
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (code === 'EAGAIN') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      else if (descriptor === 2) return;
      else if (CLOSED.includes(code)) process.exit();
      else throw new InputError(t('cannot write {0}: {1}', t('standard output'), fileTrouble(error)));
    }
  }
}
