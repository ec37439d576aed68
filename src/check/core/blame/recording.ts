/** What each line of one failed attempt read and wrote, and which earlier lines those values came from. */
import type { Address } from '../../../machine/memory';
import { isHosted } from '../../../student-code/hosted-machine';
import type { TraceableMachine, Tracer } from '../../../student-code/tracing';
import type { Attempt } from '../attempt';
import { type Local, localAt } from './locals';
import type { SourceLine, SourceLines } from './source-lines';
import { ENOUGH, peek, traced, type TracingTester } from './traced';

/** One execution of one line. */
export interface Pass {
  readonly line: SourceLine | undefined;
  /** Which call of the attempt it is in, from 0. */
  readonly call: number;
  /** Which pass of this line in that call, from 1. */
  readonly hit: number;
  /** Its place among all passes. */
  readonly order: number;
  /** How many functions are on the call stack. */
  readonly depth: number;
  readonly loads: Load[];
  readonly stores: Access[];
  readonly branches: Address[];
  /** The passes that computed what it reads. */
  readonly inputs: Set<Pass>;
  /** The last decision before it, in its function or a caller. */
  readonly decision: Pass | undefined;
  /** The addresses of the variables that this call of its function has set. */
  readonly variables: ReadonlySet<Address>;
}

export interface Access {
  readonly at: Address;
  readonly address: Address;
  readonly length: number;
  /** Its lowest four bytes. */
  value: number | undefined;
}

export interface Load extends Access {
  /** The pass that wrote its first byte. */
  readonly writer: Pass | undefined;
  /** It reads an unset variable, a result that no `return` gave, or heap memory that the code has not written. */
  readonly unset?: Local | 'result' | 'heap';
}

interface Frame {
  pass: Pass;
  decision: Pass | undefined;
  readonly variables: Set<Address>;
}

/** Of a long copy, only the start is followed. */
const MOST_BYTES = 64;

/** Where an allocator keeps its records: in an arena, or in blocks from the C library's malloc. */
export function isInRoom(machine: TraceableMachine, address: Address): boolean {
  const { room } = machine;
  return (
    (address >= room.start && address < room.start + room.size) ||
    (isHosted(machine) && machine.process.heap.holds(address))
  );
}

export async function record<A extends Attempt>(
  tester: TracingTester<A>,
  lines: SourceLines,
  sequence: A['sequence'],
  linesPerCall: number,
): Promise<Pass[]> {
  const recorder = new Recorder(tester.machine, lines, linesPerCall);
  await traced(tester, sequence, recorder, {
    beforeCall: (index) => recorder.beginCall(index),
    afterCall: () => recorder.settle(),
  });
  return recorder.passes;
}

class Recorder implements Tracer {
  readonly passes: Pass[] = [];
  private frames: Frame[] = [];
  private call = 0;
  private firstOfCall = 0;
  private readonly hits = new Map<SourceLine | undefined, number>();
  /** For each byte, who wrote it last and what. The check itself also writes, into payloads. */
  private readonly writers = new Map<Address, { pass: Pass; byte: number | undefined }>();
  /** A store is reported before it happens, so its value is read at the next event. */
  private pending: { store: Access; pass: Pass } | undefined;

  constructor(
    private readonly machine: TraceableMachine,
    private readonly lines: SourceLines,
    /** A call that runs more lines is in an endless loop, so recording stops. */
    private readonly linesPerCall: number,
  ) {}

  beginCall(index: number): void {
    [this.call, this.frames, this.firstOfCall] = [index, [], this.passes.length];
    this.hits.clear();
  }

  settle(): void {
    if (!this.pending) return;
    const { store, pass } = this.pending;
    this.pending = undefined;
    store.value = peek(this.machine, store.address, store.length);
    for (let byte = store.address; byte < store.address + Math.min(store.length, MOST_BYTES); byte++) {
      this.writers.set(byte, { pass, byte: peek(this.machine, byte, 1) });
    }
  }

  enter(at: Address): void {
    this.settle();
    const caller = this.frames.at(-1);
    const variables = new Set<Address>();
    const pass = this.newPass(this.lines.at(at), 1, caller?.decision, variables);
    if (caller) pass.inputs.add(caller.pass);
    this.frames.push({ pass, decision: caller?.decision, variables });
  }

  leave(): void {
    this.settle();
    const callee = this.frames.pop();
    if (callee) this.frames.at(-1)?.pass.inputs.add(callee.pass);
  }

  line(at: Address): void {
    this.settle();
    const frame = this.frames.at(-1);
    const line = this.lines.at(at);
    if (!frame || !line) return;
    const hit = (this.hits.get(line) ?? 0) + 1;
    this.hits.set(line, hit);
    const previous = frame.pass;
    frame.pass = this.newPass(line, hit, frame.decision, frame.variables);
    // A statement over several lines passes its values on without storing them, and so does a function's heading.
    if (previous.stores.length === 0 && previous.branches.length === 0) frame.pass.inputs.add(previous);
  }

  branch(at: Address): undefined {
    this.settle();
    const frame = this.frames.at(-1);
    if (!frame) return;
    frame.pass.branches.push(at);
    frame.decision = frame.pass;
  }

  load(at: Address, address: Address, length: number): void {
    this.settle();
    const { machine } = this;
    const pass = this.frames.at(-1)?.pass;
    if (!pass) return;
    let isWritten = true;
    for (let byte = address; byte < address + Math.min(length, MOST_BYTES); byte++) {
      const writer = this.writers.get(byte);
      if (writer && writer.byte === peek(machine, byte, 1)) pass.inputs.add(writer.pass);
      else isWritten = false;
    }
    let unset: Load['unset'];
    if (isInRoom(machine, address)) unset = isWritten ? undefined : 'heap';
    else if (machine.position.isUnset?.(address, length))
      unset = localAt(machine, at, address) ?? (this.lines.at(at)?.isStatement ? undefined : 'result');
    pass.loads.push({
      at,
      address,
      length,
      value: peek(machine, address, length),
      unset,
      writer: isWritten ? this.writers.get(address)?.pass : undefined,
    });
  }

  store(at: Address, address: Address, length: number): void {
    this.settle();
    const frame = this.frames.at(-1);
    if (!frame) return;
    const store = { at, address, length, value: undefined };
    frame.pass.stores.push(store);
    if (!isInRoom(this.machine, address)) frame.variables.add(address);
    this.pending = { store, pass: frame.pass };
  }

  private newPass(
    line: SourceLine | undefined,
    hit: number,
    decision: Pass | undefined,
    variables: ReadonlySet<Address>,
  ): Pass {
    const { call, passes } = this;
    if (passes.length - this.firstOfCall > this.linesPerCall) throw ENOUGH;
    const pass = {
      line,
      call,
      hit,
      order: passes.length,
      depth: this.frames.length,
      loads: [],
      stores: [],
      branches: [],
      inputs: new Set<Pass>(),
      decision,
      variables,
    };
    passes.push(pass);
    return pass;
  }
}
