import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Awaitable } from '../../base/awaitable';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { ByteRange } from '../../model/snapshot';
import type { Radix } from '../../runtime/values/format-value';
import type { Client } from '../protocol/client';
import type { VariablePath } from '../lab/data-id';
import { memoryReference } from '../protocol/requests';

/** A row of the Variables pane. */
export interface Row {
  readonly name: string;
  readonly value: string;
  readonly type?: string;
  /** An expression for it. */
  readonly evaluateName?: string;
  /** The bytes that hold the value, for a field in RAM. */
  readonly stored?: ByteRange;
  /** For a value of C: what `stored` must hold for it to equal the expression `text`. */
  readonly encode?: (text: string) => Promise<Uint8Array>;
  /** The bytes that the value points at. */
  readonly pointee?: ByteRange;
  /** Set where `evaluateName` can be assigned to. */
  readonly variable?: VariablePath;
  readonly children?: Children;
}

/** Rows are made when they are asked for, so that they show an edit and the radix of that request. */
export interface Children {
  readonly named?: (radix: Radix) => Row[] | Promise<Row[]>;
  readonly indexed?: { readonly count: number; at(index: number, radix: Radix): Awaitable<Row> };
}

/** For a client that asks for a long list without paging. */
const MOST_ROWS = 10_000;

/** Hands out variable references and answers for them. No number is used twice, so a stale one is refused. */
export class VariableTree {
  private readonly open = new Map<number, Children>();
  private static lastReference = 0;

  constructor(private readonly client: Client) {}

  /** The run is moving on. */
  expire(): void {
    this.open.clear();
  }

  refer(children: Children): number {
    this.open.set(++VariableTree.lastReference, children);
    return VariableTree.lastReference;
  }

  async variables(
    { variablesReference, filter, start = 0, count }: Dap.VariablesArguments,
    radix: Radix,
  ): Promise<Dap.Variable[]> {
    const { named, indexed } = this.childrenOf(variablesReference);
    const first = filter === 'indexed' ? [] : ((await named?.(radix)) ?? []);
    const total = first.length + (filter === 'named' ? 0 : (indexed?.count ?? 0));
    const rows: Row[] = [];
    for (
      let position = Math.max(0, start);
      position < total && rows.length < Math.min(count || MOST_ROWS, MOST_ROWS);
      position++
    ) {
      const row = first[position] ?? (await indexed?.at(position - first.length, radix));
      if (row) rows.push(row);
    }
    return rows.map((row) => {
      const { name, value, evaluateName, stored, variable } = row;
      const presentationHint = stored || variable ? undefined : { attributes: ['readOnly'] };
      return { name, value, evaluateName, presentationHint, ...this.details(row) };
    });
  }

  async find(reference: number, name: string, radix: Radix): Promise<Row> {
    const { named, indexed } = this.childrenOf(reference);
    const index = Number(/^\[?(\d+)\]?$/.exec(name)?.[1]);
    const row =
      indexed && index < indexed.count
        ? await indexed.at(index, radix)
        : (await named?.(radix))?.find((each) => each.name === name);
    if (row) return row;
    throw new InputError(t('{0} is not known here', name));
  }

  /** What a variable, an evaluation and an assignment all report. */
  details({ type, children, stored, pointee }: Row) {
    const { supportsVariableType } = this.client.abilities;
    const bytes = pointee ?? stored;
    return {
      type: supportsVariableType ? type : undefined,
      variablesReference: children ? this.refer(children) : 0,
      indexedVariables: children?.indexed?.count,
      memoryReference: bytes && memoryReference(bytes.address, bytes.space),
    };
  }

  private childrenOf(reference: number): Children {
    const children = this.open.get(reference);
    if (children) return children;
    throw new InputError(t('these variables belong to an earlier stop'));
  }
}
