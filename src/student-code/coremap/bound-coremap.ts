/** A student's coremap once it is set up: how to call it, and how to read its free table. */
import { t } from '../../base/messages';
import type { Address } from '../../machine/memory';
import type { CodeCall, HostedMachine } from '../hosted-machine';
import type { Range } from '../machine';
import type { Outcome } from '../outcome';
import { Unclear } from './adapter';
import { findRoots, type FreeMark, readTable, type Root, type Table } from './free-table';
import { classOf, type Signature, type Signatures } from './signatures';
import { frameVariables, globalVariables, type StateArgument, stateArgument, type Variable } from './variables';

/** What the types do not show, and we learn from a few calls. */
export interface Habits {
  /** How lfree takes an address, and how lmalloc gives one. An offset counts from the start of the region. */
  readonly takes: 'address' | 'offset';
  readonly gives: 'address' | 'offset' | 'nothing';
  /** False for an allocator behind an adapter whose records we cannot read. */
  readonly hasTable: boolean;
  /** Whether an allocator without a table allocates from the region that its adapter is given. */
  readonly usesRegion: boolean;
  readonly mark?: FreeMark | undefined;
}

/** The call that sets up a coremap, with the memory that we have made for it. */
export interface SetUp extends CodeCall {
  readonly region?: Range;
  readonly object?: Variable;
}

const OURS = Object.freeze({ line: 0, column: 1, source: 'boot' });

/** Only an adapter is told the size. */
export function prepareSetUp(
  { process: { heap }, ram }: HostedMachine,
  { setUp, init }: Signatures,
  size: number,
): SetUp {
  const address = init.function.start;
  const type = classOf(init.function);
  if (setUp === 'adapter') {
    const start = heap.allocate(size, OURS);
    return { address, args: [start, size], region: { start, size } };
  }
  if (setUp === 'constructor' && type) {
    const object = { name: 'this', type, address: heap.allocate(type.size, OURS) };
    return { address, args: [object.address], object };
  }
  if (init.function.parameters.length === 0) return { address, args: [] };
  // argv holds an empty name for the program, and NULL.
  const argv = heap.allocate(16, OURS);
  ram.write32(argv, argv + 12);
  return { address, args: [1, argv] };
}

export function waitsForInput(outcome: Outcome): boolean {
  return outcome.kind === 'abort' && outcome.waitsForInput === true;
}

export class BoundCoremap {
  region: Range;
  /** A program may keep several pointers into its table, and let some go stale. The one that was last right is first. */
  roots: readonly Root[];
  private readonly state: ReadonlyMap<Signature, readonly (StateArgument | undefined)[]>;

  /** Right after the call of `setUp`. Throws `Unclear`. */
  constructor(
    readonly machine: HostedMachine,
    readonly signatures: Signatures,
    readonly habits: Habits,
    setUp: SetUp,
    outcome: Outcome,
  ) {
    const hasGivenUp = signatures.init.function.name === 'main' && outcome.kind !== 'returned';
    if ((signatures.setUp === 'main' || hasGivenUp) && !waitsForInput(outcome))
      throw new Unclear(t('main ends without reading a command'));
    const own = setUp.object ? [setUp.object] : waitsForInput(outcome) ? frameVariables(machine) : [];
    const variables = [...own, ...globalVariables(machine)];
    const argumentsOf = ({ function: callee, uses }: Signature) =>
      callee.parameters.map((parameter, index) => {
        if (uses[index] !== 'state') return undefined;
        if (setUp.object && index === 0) return { address: setUp.object.address, isRead: false };
        return stateArgument(machine, variables, callee, parameter);
      });
    const found = habits.hasTable ? findRoots(machine.ram, variables) : [];
    this.roots = found
      .filter((root) => readTable(machine, root).entries.length === 1)
      .map((root) => Object.freeze(root));
    const region = this.table()?.entries[0] ?? setUp.region;
    if (!region)
      throw new Unclear(t('after {0}, no variable leads to a free table with one hole', signatures.init.function.name));
    this.region = { start: region.start, size: region.size };
    this.state = new Map([signatures.allocate, signatures.free].map((each) => [each, argumentsOf(each)]));
  }

  /** False where its addresses are only numbers. */
  get isInMemory(): boolean {
    const { shape } = this.roots[0] ?? {};
    return (
      !shape || shape.type.members().some(({ name, type }) => name === shape.address.name && type.kind === 'pointer')
    );
  }

  /** Undefined if we cannot read its records. */
  table(root = this.roots[0]): Table | undefined {
    return root && readTable(this.machine, root, this.habits.mark);
  }

  /** Makes its one hole smaller, as if the program had set up a smaller region. */
  shrinkTo(size: number): void {
    const [[entry] = [], field] = [this.table()?.entries, this.roots[0]?.shape.size];
    if (!entry || !field) return;
    const bytes = Buffer.alloc(field.bytes);
    bytes.writeUIntLE(size, 0, field.bytes);
    this.machine.write(entry.record + field.offset, bytes);
    this.region = { start: entry.start, size };
  }

  allocateCall(size: number): CodeCall {
    return this.callOf(this.signatures.allocate, size, 0);
  }

  freeCall(size: number, address: Address): CodeCall {
    return this.callOf(
      this.signatures.free,
      size,
      this.habits.takes === 'offset' ? address - this.region.start : address,
    );
  }

  /** The address that a result of lmalloc stands for, if it stands for one. */
  addressIn(result: number): Address | undefined {
    const { gives } = this.habits;
    return gives === 'nothing' ? undefined : gives === 'offset' ? this.region.start + result : result;
  }

  private callOf(signature: Signature, size: number, address: Address): CodeCall {
    const args = signature.uses.map((use, index) => {
      const state = this.state.get(signature)?.[index];
      if (state) return state.isRead ? this.machine.ram.read32(state.address) : state.address;
      return use === 'size' ? size : use === 'address' ? address : 0;
    });
    return { address: signature.function.start, args };
  }
}
