import { percent } from '../../base/format';
import { t } from '../../base/messages';
import type { PolicyName } from '../../base/policies';
import { Simulation } from '../../kernel/replacement/simulation';
import type { Cursor } from '../../language/traces/cursor';
import { Batch } from '../../language/traces/pages/batch';
import type { PageReader } from '../../language/traces/pages/reader';
import type { Emulator } from '../targets/emulator';
import type { Operation } from './script';
import type { Value } from '../values/value';
import type { Settings } from './options';
import { play, type PageTrace } from './page-trace';
import { builtin, requireOperations, type Reading, type TraceScript } from './trace-script';

const DEFAULT_FRAMES = 3;

const REFERENCE = builtin('reference');

/** A reference string or an address trace, played on frames that hold only page numbers. */
export class PageScript implements TraceScript {
  readonly cursor: Cursor;
  readonly frames: number;
  readonly policy: PolicyName;
  private readonly reader: PageReader;
  private readonly current = new Batch(1);
  private simulation: Simulation | undefined = undefined;

  constructor(
    readonly trace: PageTrace,
    private readonly emulator: Emulator,
    readonly settings: Settings,
    private readonly reading: Reading,
  ) {
    const { frames = DEFAULT_FRAMES, policy = 'lru' } = settings;
    this.reader = trace.reader();
    this.cursor = this.reader.cursor;
    this.frames = frames;
    this.policy = policy;
  }

  /** The line of the last reference read. */
  get line(): number {
    return this.reader.line;
  }

  start(): void {
    const { frames, policy, trace, emulator } = this;
    const future = policy === 'opt' ? trace.future() : undefined;
    const { hexPages, pageName } = trace;
    const { useOnLoad, tlb: entries, tlbPolicy } = this.settings;
    const tlb = entries ? { entries, policy: tlbPolicy } : undefined;
    const options = { frames, policy, useOnLoad, tlb, future, hexPages, pageName };
    emulator.simulation = this.simulation = new Simulation(emulator.context, options);
  }

  next(): Operation | undefined {
    const line = this.skip();
    return line === undefined ? undefined : { line, builtin: REFERENCE, args: [this.page, this.isWrite] };
  }

  skip(): number | undefined {
    return this.reader.read(this.current) > 0 ? this.reader.line : undefined;
  }

  perform(): Value {
    return this.simulation?.reference(this.page, this.isWrite) ? 'fault' : 'hit';
  }

  /** Reads and plays as many references as `batch` holds, with nobody listening. Tells how many: 0 at the end. */
  playBatch(batch: Batch): number {
    const { simulation } = this;
    if (!simulation) return 0;
    const count = this.reader.read(batch);
    simulation.announces = false;
    play(simulation, batch, count);
    return count;
  }

  finish(): void {
    const { context } = this.emulator;
    const { policy, frames, pageSize, references, faults, hits, writes } = this.summary();
    requireOperations(references);
    context.print(t('read as: {0}', this.reading.description));
    const rate = percent(faults / references);
    context.print(
      pageSize === undefined
        ? t('reference string: policy {0}, frames {1}', policy, frames)
        : t('address trace: policy {0}, frames {1}, page size {2}', policy, frames, pageSize),
    );
    context.print(
      t('references: {0}, faults: {1} ({2}), hits: {3}, write-backs: {4}', references, faults, rate, hits, writes),
    );
    const { tlb, tlbPolicy, tlbHits = 0, tlbMisses = 0 } = this.tlbFigures();
    if (tlb === undefined) return;
    context.print(
      t(
        'TLB: size {0}, policy {1}, hits: {2} ({3}), misses: {4}',
        tlb,
        tlbPolicy,
        tlbHits,
        percent(tlbHits / references),
        tlbMisses,
      ),
    );
  }

  variables(): Record<string, Value> {
    const { references, faults, hits, writes } = this.summary();
    const { tlbHits } = this.tlbFigures();
    const page = this.trace.pageName?.(this.page) ?? this.page;
    return { page, write: this.isWrite, references, faults, hits, writes, ...(tlbHits !== undefined && { tlbHits }) };
  }

  summary() {
    const { references = 0, faults = 0, writes = 0 } = this.simulation ?? {};
    const { policy, frames } = this;
    return {
      policy,
      frames,
      pageSize: this.trace.pageSize,
      references,
      faults,
      hits: references - faults,
      writes,
      ...this.tlbFigures(),
    };
  }

  private tlbFigures() {
    const { tlb, tlbPolicy = 'lru' } = this.settings;
    const { tlbHits = 0, tlbMisses = 0 } = this.simulation?.counts() ?? {};
    return tlb ? { tlb, tlbPolicy, tlbHits, tlbMisses } : {};
  }

  private get page(): number {
    return this.current.pages[0] ?? 0;
  }

  private get isWrite(): boolean {
    return this.current.writes[0] === 1;
  }
}
