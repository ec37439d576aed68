/** Turns the log of a real program's heap into a malloc trace: each block that it allocates gets an id. */
import { t } from '../../../base/messages';
import { fold } from '../../fold';
import type { Cursor } from '../cursor';
import type { MallocOperations, Warning } from '../malloc-reader';

/** A call that worked. Addresses are hexadecimal digits without leading zeros, so NULL is the empty string. */
export interface HeapCall {
  /** The block that it freed or resized. */
  readonly old: string;
  /** The block that it returned. */
  readonly address: string;
  readonly size: number;
}

/** One tool's way of writing a log. A call may take several lines, so it has state. */
export interface HeapLog {
  /** The call that this line completes. Other lines, such as the program's own output, give none. */
  read(text: string, line: number, warn: (message: string) => void): HeapCall | undefined;
}

/** How many frees are remembered, to tell a double free from the free of a block that the log never saw. */
const REMEMBERED = 1024;

export function addressOf(text: string): string {
  return text.toLowerCase().replace(/^(?:\(nil\)|(?:0x)?0*)/, '');
}

export class HeapLogReader implements MallocOperations {
  letter: MallocOperations['letter'] = 'a';
  id = 0;
  size = 0;
  line = 0;
  readonly warnings: Warning[] = [];

  private readonly live = new Map<string, number>();
  private readonly freed = new Map<string, number>();
  private nextId = 0;
  private readonly warned = new Set<string>();

  constructor(
    readonly cursor: Cursor,
    private readonly log: HeapLog,
  ) {}

  next(): boolean {
    const { cursor } = this;
    for (
      let { line } = cursor, text = cursor.takeText();
      text !== undefined;
      { line } = cursor, text = cursor.takeText()
    ) {
      const call = this.log.read(fold(text), line, (message) => this.warnOnce(message, line));
      if (!call || !this.take(call, line)) continue;
      this.line = line;
      return true;
    }
    return false;
  }

  /** False for a call that does nothing to the blocks that are known. */
  private take({ old, address, size }: HeapCall, line: number): boolean {
    const id = this.live.get(old);
    this.live.delete(old);
    if (old && id === undefined && !(this.freed.has(old) && !address)) {
      this.warnOnce(t('this block was not allocated in the log; frees of such blocks are left out'), line);
    }
    if (address) {
      this.letter = id === undefined ? 'a' : 'r';
      // An address that is handed out again while live keeps its id, so that the script can report the leak.
      this.id = id ?? this.live.get(address) ?? this.nextId++;
      this.size = size;
      this.live.set(address, this.id);
      this.freed.delete(address);
      return true;
    }
    const freed = id ?? this.freed.get(old);
    if (freed === undefined) return false;
    this.letter = 'f';
    this.id = freed;
    if (this.freed.size >= REMEMBERED) this.freed.clear();
    this.freed.set(old, freed);
    return true;
  }

  private warnOnce(message: string, line: number): void {
    if (!this.warned.has(message)) this.warnings.push({ message, line, column: 1 });
    this.warned.add(message);
  }
}
