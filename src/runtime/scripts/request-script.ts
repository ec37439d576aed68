import { kilobytes } from '../../base/format';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { Fit } from '../../model/allocator-state';
import type { CallContext } from '../../kernel/core/context';
import type { Cursor } from '../../language/traces/cursor';
import { readRequests, type Request } from '../../language/traces/requests';
import type { Emulator } from '../targets/emulator';
import type { Value } from '../values/value';
import type { Settings } from './options';
import { RequestOwners, type Holding } from './request-owners';
import type { Operation } from './script';
import { TraceCoremap } from './trace-coremap';
import { builtin, requireOperations, type TraceScript, type Warn } from './trace-script';

/** One call. A release by a name that holds several blocks takes a step for each. */
type Step =
  | { readonly verb: 'allocate'; readonly name: string; readonly size: number; readonly fit: Fit | undefined }
  | { readonly verb: 'release'; readonly name: string; readonly holding: Holding | undefined }
  | { readonly verb: 'compact' | 'status' };

/** A list of named requests, carried out on a coremap. The free list is printed after each. */
export class RequestScript implements TraceScript {
  private readonly coremap: TraceCoremap;
  private readonly context: CallContext;
  private readonly owners = new RequestOwners();
  private line = 0;
  /** Those of the present line, of which `taken` have been begun. Frozen, so that checkpoints share them. */
  private requests: readonly Request[] = [];
  private taken = 0;
  /** Those of the present request; the first is the one that `next` gave. */
  private steps: Step[] = [];
  private allocations = 0;
  private operations = 0;
  private failed = 0;
  private moved = 0;
  private printed = 0;
  /** Sizes are printed as `130K` for as long as the list has only such sizes. */
  private inKilobytes: boolean;
  private warnedOfSize = false;

  constructor(
    readonly cursor: Cursor,
    emulator: Emulator,
    private readonly settings: Settings,
    private readonly warn: Warn,
  ) {
    this.coremap = new TraceCoremap(emulator, settings, settings.fit ?? 'first');
    this.context = emulator.context;
    this.inKilobytes = this.coremap.size % 1024 === 0;
  }

  start(): void {
    const { size, base, fit } = this.coremap;
    this.coremap.start();
    this.context.print(t('request list: size {0}, base {1}, {2} fit', this.show(size), this.show(base), fit));
  }

  next(): Operation | undefined {
    this.steps.shift();
    const request = this.steps.length === 0 ? this.nextRequest() : undefined;
    if (request) this.steps = this.stepsOf(request);
    const [step] = this.steps;
    const { line } = this;
    switch (step?.verb) {
      case 'allocate':
        return { line, builtin: builtin('lmalloc'), args: [step.size, step.fit], name: step.name };
      case 'release':
        return { line, builtin: builtin('lfree'), args: [step.holding?.size ?? 0, step.holding?.address ?? 0] };
      case 'compact':
      case 'status':
        return { line, builtin: builtin(step.verb === 'compact' ? 'compact' : 'printFree'), args: [] };
      case undefined:
        return undefined;
    }
  }

  skip(): number | undefined {
    return this.nextRequest() && this.line;
  }

  perform(): Value {
    const [step] = this.steps;
    if (!step || step.verb === 'status') return this.printMap();
    const result =
      step.verb === 'allocate'
        ? this.allocate(step)
        : step.verb === 'release'
          ? this.release(step.name, step.holding)
          : this.compact();
    this.operations++;
    if (this.context.lastError) this.failed++;
    const holes = this.coremap
      .holes()
      .map(([start = 0, size = 0]) => t('{0} at {1}', this.show(size), this.show(start)));
    this.context.print(`  ${holes.length > 0 ? t('free list: {0}', holes.join(', ')) : t('the free table is empty')}`);
    return result;
  }

  finish(): void {
    requireOperations(this.operations + this.printed);
    this.context.print(t('operations: {0}, failed: {1}', this.operations, this.failed));
  }

  variables(): Record<string, Value> {
    const [step] = this.steps;
    const { ops, failed, holes, blocks } = this.summary();
    return { ...(step && 'name' in step && { name: step.name }), ops, failed, holes, blocks };
  }

  summary() {
    const { map, fit, size } = this.coremap;
    const blocks = map?.blocks.live().map((block) => [block.site.name ?? '', block.address, block.size]) ?? [];
    return {
      fit,
      size,
      ops: this.operations,
      failed: this.failed,
      moved: this.moved,
      holes: this.coremap.holes(),
      blocks,
    };
  }

  /** Undefined at the end of the file, and at `X`. */
  private nextRequest(): Request | undefined {
    while (this.taken === this.requests.length) {
      const line = this.cursor.takeWords();
      if (!line) return undefined;
      this.requests = Object.freeze(readRequests(line));
      this.taken = 0;
      this.line = line.number;
    }
    const request = this.requests[this.taken++];
    return request?.verb === 'exit' ? undefined : request;
  }

  private stepsOf(request: Request): Step[] {
    if (request.verb === 'allocate') {
      const { name = `#${this.allocations}`, size, fit } = request;
      this.allocations++;
      if (size % 1024 !== 0) this.inKilobytes = false;
      if (size > this.coremap.size && this.settings.size === undefined && !this.warnedOfSize) {
        this.warnedOfSize = true;
        this.warnHere(
          t(
            'this request is larger than the whole memory, {0}; give the size of the memory with --size',
            this.coremap.size,
          ),
        );
      }
      return [{ verb: 'allocate', name, size, fit: this.settings.fit ? undefined : fit }];
    }
    if (request.verb !== 'release') return request.verb === 'exit' ? [] : [{ verb: request.verb }];
    const held = this.released(request);
    if (held.length === 0)
      return [{ verb: 'release', name: request.name ?? this.show(request.size ?? 0), holding: undefined }];
    return held.map((holding) => ({ verb: 'release', name: holding.name, holding }));
  }

  private released({ name, size }: { readonly name?: string; readonly size?: number }): readonly Holding[] {
    const held = name === undefined ? [] : this.owners.of(name);
    if (name === undefined || (held.length === 0 && size === undefined && /^\d+$/.test(name))) {
      const bytes = size ?? Number(name);
      const alike = this.owners.ofSize(bytes).filter((holding) => name === undefined || holding.name.startsWith('#'));
      if (alike.length <= 1) return alike;
      const message = t(
        'several blocks have the size {0}; give each request a name, and use that name to free it',
        this.show(bytes),
      );
      throw new InputError(message, { line: this.line, column: 1 });
    }
    if (size === undefined || held.length === 0) return held;
    const exact = held.find((holding) => holding.size === size);
    const total = held.reduce((sum, holding) => sum + holding.size, 0);
    if (!exact && total !== size) {
      this.warnHere(t('{0} asked for {1}, not {2}; all of it is freed', name, this.show(total), this.show(size)));
    }
    return exact ? [exact] : held;
  }

  private allocate({ name, size, fit }: Step & { verb: 'allocate' }): Value {
    const { context } = this;
    const address = this.coremap.call('lmalloc', [size, fit]) as number;
    this.owners.add({ name, size, address: context.lastError ? undefined : address });
    const request = fit
      ? t('{0} requests {1}, {2} fit', name, this.show(size), fit)
      : t('{0} requests {1}', name, this.show(size));
    context.print(
      context.lastError
        ? t('{0}: failed ({1})', request, context.lastError)
        : t('{0}: allocated at {1}', request, this.show(address)),
    );
    return address;
  }

  private release(name: string, holding: Holding | undefined): Value {
    const { context } = this;
    if (!holding) {
      const line = this.owners.releasedAt(name);
      if (line === undefined)
        context.fail('invalid-free', t('{0} has no block to free: no request so far matches it', name));
      else context.fail('double-free', t('{0} was already freed at {1}', name, t('line {0}', line)));
      context.print(t('{0}: failed ({1})', t('{0} releases', name), context.lastError));
      return 0;
    }
    const { size, address } = holding;
    const result = address === undefined ? 1 : this.coremap.call('lfree', [size, address]);
    this.owners.remove(holding, this.line);
    context.print(
      address === undefined
        ? t('{0} releases nothing, since its request failed', name)
        : t('{0} releases {1} at {2}', name, this.show(size), this.show(address)),
    );
    return result;
  }

  private compact(): Value {
    const { context, coremap } = this;
    const result = coremap.call('compact', [undefined]);
    const moves = Array.isArray(result) ? (result as [from: number, to: number, size: number][]) : [];
    this.owners.relocate(new Map(moves.map(([from, to]) => [from, to])));
    context.print(
      context.lastError
        ? t('{0}: failed ({1})', 'compact', context.lastError)
        : t('Compaction moved {0} {0|block|blocks}', moves.length),
    );
    for (const [from, to, size] of moves) {
      this.moved += size;
      const name = coremap.map?.blocks.at(to)?.site.name ?? '';
      context.print(
        `  ${t('{0}, of size {1}, moves from {2} to {3}', name, this.show(size), this.show(from), this.show(to))}`,
      );
    }
    return result;
  }

  /** `STAT`: every block and hole by address, with its first and last byte. */
  private printMap(): Value {
    const blocks =
      this.coremap.map?.blocks.live().map(({ start, end, site }) => ({ start, end, name: site.name ?? t('in use') })) ??
      [];
    const holes = this.coremap.holes().map(([start = 0, size = 0]) => ({ start, end: start + size, name: t('free') }));
    this.printed++;
    this.context.print(t('memory, by address:'));
    for (const { start, end, name } of [...blocks, ...holes].sort((one, other) => one.start - other.start)) {
      this.context.print(`  [${start}:${end - 1}] ${name}, ${this.show(end - start)}`);
    }
    return 1;
  }

  private show(bytes: number): string {
    return this.inKilobytes ? kilobytes(bytes) : String(bytes);
  }

  private warnHere(message: string): void {
    this.warn({ message, line: this.line, column: 1 });
  }
}
