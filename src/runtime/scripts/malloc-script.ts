import { byteSize, percent } from '../../base/format';
import { InputError } from '../../base/input-error';
import { LIMITS } from '../../base/limits';
import { t } from '../../base/messages';
import type { Fit } from '../../model/allocator-state';
import type { CallContext } from '../../kernel/core/context';
import type { Cursor } from '../../language/traces/cursor';
import { NULL_ID, type MallocOperations } from '../../language/traces/malloc-reader';
import type { Address } from '../../machine/memory';
import type { Emulator } from '../targets/emulator';
import type { Operation } from './script';
import type { Value } from '../values/value';
import type { Settings } from './options';
import { RequestTable, type Request } from './request-table';
import { bootTraceHeap, type TraceHeap } from './trace-heap';
import { builtin, requireOperations, type Reading, type TraceScript, type Warn } from './trace-script';

const DEFAULT_SIZE = 128 * 1024 * 1024;
/** Later failures are only counted, or their notes would use up a run's limit of output. */
const NOTED_FAILURES = 100_000;

const CALLS = { a: builtin('malloc'), r: builtin('realloc'), f: builtin('free') };

/** A CS:APP malloc trace or a real program's log, replayed on a dPartition. */
export class MallocScript implements TraceScript {
  readonly cursor: Cursor;
  private readonly context: CallContext;
  private readonly size: number;
  private readonly fit: Fit;
  private heap: TraceHeap | undefined = undefined;
  private readonly requests = new RequestTable();
  private performed = 0;
  private failed = 0;
  /** The bytes that the live ids asked for, whether or not they got them. */
  private live = 0;
  private peakLive = 0;
  private leaked = false;

  constructor(
    private readonly reader: MallocOperations,
    private readonly emulator: Emulator,
    { size = DEFAULT_SIZE, fit = 'first' }: Settings,
    private readonly warn: Warn,
    private readonly reading: Reading,
  ) {
    this.cursor = reader.cursor;
    this.context = emulator.context;
    this.size = size;
    this.fit = fit;
  }

  start(): void {
    this.heap = this.emulator.source?.traceHeap(this.size) ?? bootTraceHeap(this.emulator, this.size, this.fit);
  }

  next(): Operation | undefined {
    const { reader } = this;
    if (!reader.next()) return undefined;
    const { letter, line, id, size } = reader;
    if (letter === 'a') return { line, builtin: CALLS.a, args: [size], name: nameOf(id) };
    const address = this.requests.get(id)?.address ?? 0;
    if (letter === 'f') return { line, builtin: CALLS.f, args: [address], name: undefined };
    return { line, builtin: CALLS.r, args: [address, size], name: nameOf(id) };
  }

  skip(): number | undefined {
    return this.reader.next() ? this.reader.line : undefined;
  }

  perform(): Value {
    const { letter, id, size, line } = this.reader;
    const old = this.requests.get(id);
    this.performed++;
    if (letter === 'f') return this.free(id, old);
    if (old && letter === 'a') this.warnOfLeak(old);
    if (!old && this.requests.count >= LIMITS.liveBlocks) {
      throw new InputError(t('a trace may have at most {0} live {0|id|ids}', LIMITS.liveBlocks));
    }
    const held = letter === 'r' ? (old?.address ?? 0) : 0;
    const address = this.resize(held, size);
    // A failed realloc leaves the old block where it was.
    const kept = address === 0 && size > 0 ? held : address;
    this.requests.set({ id, address: kept, size, line });
    this.live += size - (old?.size ?? 0);
    this.peakLive = Math.max(this.peakLive, this.live);
    return address;
  }

  finish(): void {
    const { context } = this;
    const { ops, failed, liveAtEnd, peakLive, highWater, utilisation, visited } = this.summary();
    for (const warning of this.reader.warnings) this.warn(warning);
    requireOperations(ops);
    if (this.reading.form !== 'malloc-trace') context.print(t('read as: {0}', this.reading.description));
    const { source } = this.emulator;
    context.print(
      source ? t('malloc trace on {0}', source.name) : t('malloc trace: {0}, {1} fit', byteSize(this.size), this.fit),
    );
    context.print(t('operations: {0}, failed: {1}, live at the end: {2}', ops, failed, liveAtEnd));
    context.print(t('peak live: {0} {0|byte|bytes}, high water: {1} {1|byte|bytes}', peakLive, highWater));
    const share = percent(utilisation);
    context.print(
      visited === undefined ? t('utilisation: {0}', share) : t('utilisation: {0}, nodes visited: {1}', share, visited),
    );
  }

  variables(): Record<string, Value> {
    const { letter, id } = this.reader;
    const { ops, failed, peakLive, highWater } = this.summary();
    const request = this.requests.get(id);
    const size = letter === 'f' ? (request?.size ?? 0) : this.reader.size;
    return { id, size, address: request?.address ?? 0, ops, failed, live: this.live, peakLive, highWater };
  }

  summary() {
    const { highWater = 0, peakLive: peakHeld = 0, visited = 0 } = this.heap?.usage ?? {};
    const { source } = this.emulator;
    return {
      ...(source ? { source: source.name } : { fit: this.fit, size: this.size }),
      ops: this.performed,
      failed: this.failed,
      peakLive: this.peakLive,
      highWater,
      utilisation: highWater > 0 ? peakHeld / highWater : 0,
      visited: source ? undefined : visited,
      liveAtEnd: this.requests.count,
    };
  }

  /** C's realloc: NULL allocates, and a size of 0 frees. */
  private resize(address: Address, size: number): Address {
    const { heap } = this;
    if (size === 0) {
      if (address !== 0) heap?.free(address);
      return 0;
    }
    const result = heap?.reallocate(address, size) ?? 0;
    if (result === 0 && ++this.failed > NOTED_FAILURES) this.context.notices.pop();
    return result;
  }

  private free(id: number, request: Request | undefined): Value {
    if (id === NULL_ID) return 1;
    if (!request) return this.refuseFree(id);
    if (request.address !== 0) this.heap?.free(request.address);
    this.requests.free(request, this.reader.line);
    this.live -= request.size;
    return 1;
  }

  private refuseFree(id: number): 0 {
    const last = this.requests.lastFreed(id);
    if (!last) {
      return this.context.fail('invalid-free', t('id {0} is not live: it was never allocated, or freed long ago', id));
    }
    const { size, line, freedAt } = last;
    const message = t(
      'id {0} ({1} {1|byte|bytes}, allocated at line {2}) was already freed at line {3}',
      id,
      size,
      line,
      freedAt,
    );
    return this.context.fail('double-free', message);
  }

  private warnOfLeak({ id, line }: Request): void {
    if (this.leaked) return;
    this.leaked = true;
    const message = t('id {0} is still live from line {1}, so its old block is never freed', id, line);
    this.reader.warnings.push({ message, line: this.reader.line, column: 1 });
  }
}

/** `#1234`. V8 is slow to write a number that it has not written lately, so a long id is made of parts that repeat. */
function nameOf(id: number): string {
  return id < 1000 ? `#${id}` : `#${Math.floor(id / 1000)}${String(id % 1000).padStart(3, '0')}`;
}
