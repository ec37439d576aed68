import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { InputError, type Place } from '../../base/input-error';
import type { Client } from '../protocol/client';
import { fileKey } from '../protocol/paths';
import type { Watch } from '../protocol/requests';
import { Trigger, type TriggerOptions } from './trigger';

export type Subject =
  | { readonly kind: 'line'; readonly source: Dap.Source; readonly asked: Place; readonly modified: boolean }
  | { readonly kind: 'function'; readonly name: string }
  | { readonly kind: 'filter'; readonly filter: string; readonly hasCondition?: boolean }
  | { readonly kind: 'data'; readonly dataId: string }
  | { readonly kind: 'watch'; readonly watch: Watch };

export interface Breakpoint {
  /** Unique across kinds. */
  readonly id: number;
  readonly subject: Subject;
  /** Undefined when its condition, hit count or message is unusable. */
  readonly trigger: Trigger | undefined;
  /** Where a line breakpoint really stops. */
  place?: Place;
  /** Why it is unverified. */
  refusal?: string;
}

/** Says why a breakpoint cannot be set, or returns undefined. */
export type Binder = (breakpoint: Breakpoint) => string | undefined;

interface Wish extends TriggerOptions {
  readonly subject: Subject;
}

interface Entry {
  readonly breakpoint: Breakpoint;
  readonly key: string;
  readonly flaw: string | undefined;
}

/** All breakpoints that the client has asked for. A request replaces one whole set. */
export class Breakpoints {
  private readonly sets = new Map<string, Entry[]>();
  private lastId = 0;

  constructor(
    private readonly client: Client,
    private readonly bind: Binder,
  ) {}

  get verified(): Breakpoint[] {
    return [...this.sets.values()].flat().flatMap(({ breakpoint }) => (breakpoint.refusal ? [] : [breakpoint]));
  }

  /** The filters that have a condition and cannot be set, with the reason. */
  get refusedConditions(): { filter: string; refusal: string }[] {
    return (this.sets.get('filters') ?? []).flatMap(({ breakpoint: { subject, refusal } }) =>
      subject.kind === 'filter' && subject.hasCondition && refusal ? [{ filter: subject.filter, refusal }] : [],
    );
  }

  setLines({ source, breakpoints, lines, sourceModified = false }: Dap.SetBreakpointsArguments): Dap.Breakpoint[] {
    const asked: Dap.SourceBreakpoint[] = breakpoints ?? lines?.map((line) => ({ line })) ?? [];
    const wishes = asked.map(({ line, column, ...options }): Wish => {
      return {
        ...options,
        subject: { kind: 'line', source, asked: this.client.fromClient(line, column), modified: sourceModified },
      };
    });
    return this.replace(`lines ${source.sourceReference || fileKey(source.path ?? '')}`, wishes);
  }

  setFunctions({ breakpoints }: Dap.SetFunctionBreakpointsArguments): Dap.Breakpoint[] {
    return this.replace(
      'functions',
      breakpoints.map(({ name, ...options }) => ({
        ...options,
        subject: { kind: 'function', name: name.replace(/\(.*|\s/g, '') },
      })),
    );
  }

  setFilters({ filters, filterOptions = [] }: Dap.SetExceptionBreakpointsArguments): Dap.Breakpoint[] {
    const all: Dap.ExceptionFilterOptions[] = [...filters.map((filterId) => ({ filterId })), ...filterOptions];
    return this.replace(
      'filters',
      all.map(({ filterId, condition }) => ({
        condition,
        subject: { kind: 'filter', filter: filterId, hasCondition: Boolean(condition) },
      })),
    );
  }

  setData({ breakpoints }: Dap.SetDataBreakpointsArguments): Dap.Breakpoint[] {
    return this.replace(
      'data',
      breakpoints.map(({ dataId, ...options }) => ({ ...options, subject: { kind: 'data', dataId } })),
    );
  }

  setWatches(watches: readonly Watch[]): void {
    this.replace(
      'watches',
      watches.map((watch) => ({ subject: { kind: 'watch', watch } })),
    );
  }

  /** Binds all to a program that has just been loaded, and tells the client which ones have changed. */
  rebind(): void {
    for (const entry of [...this.sets.values()].flat()) {
      const { breakpoint } = entry;
      const before = JSON.stringify(this.describe(breakpoint));
      breakpoint.trigger?.forgetAfter(0);
      const after = this.bound(entry);
      if (breakpoint.subject.kind === 'watch' || JSON.stringify(after) === before) continue;
      this.client.send('breakpoint', { reason: 'changed', breakpoint: after });
    }
  }

  /** A breakpoint that is asked for again keeps its id and its hit count. */
  private replace(set: string, wishes: readonly Wish[]): Dap.Breakpoint[] {
    const old = [...(this.sets.get(set) ?? [])];
    const entries = wishes.map((wish) => {
      const key = JSON.stringify(wish);
      const index = old.findIndex((entry) => entry.key === key);
      return (index < 0 ? undefined : old.splice(index, 1)[0]) ?? this.create(wish, key);
    });
    const answers = entries.map((entry) => this.bound(entry));
    this.sets.set(set, entries);
    return answers;
  }

  private create({ subject, ...options }: Wish, key: string): Entry {
    const id = ++this.lastId;
    try {
      return { key, flaw: undefined, breakpoint: { id, subject, trigger: new Trigger(options) } };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { key, flaw: error.message, breakpoint: { id, subject, trigger: undefined } };
    }
  }

  private bound({ breakpoint, flaw }: Entry): Dap.Breakpoint {
    breakpoint.place = undefined;
    breakpoint.refusal = flaw ?? this.bind(breakpoint);
    return this.describe(breakpoint);
  }

  private describe({ id, subject, place, refusal }: Breakpoint): Dap.Breakpoint {
    const where = subject.kind === 'line' && this.client.toClient(place ?? subject.asked);
    // A column where none was asked for would show as an inline breakpoint.
    const position = where && (subject.asked.column > 1 ? where : { line: where.line });
    return { id, verified: !refusal, ...position, ...(refusal && { message: refusal }) };
  }
}
