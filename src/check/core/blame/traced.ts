import type { TraceableMachine, Tracer } from '../../../student-code/tracing';
import type { Attempt } from '../attempt';
import type { AttemptOptions } from '../caller';
import type { Tester } from '../tester';

export type TracingTester<A extends Attempt> = Tester<A> & { readonly machine: TraceableMachine };

/** A tracer throws this to end an attempt that has run for too long. */
export const ENOUGH = new Error('enough');

/** Undefined if the tracer throws `ENOUGH`. */
export async function traced<A extends Attempt>(
  tester: TracingTester<A>,
  sequence: A['sequence'],
  tracer: Tracer,
  options: AttemptOptions,
): Promise<A | undefined> {
  tester.machine.tracer = tracer;
  try {
    return await tester.attemptOnce(sequence, { roughly: true, ...options });
  } catch (error) {
    if (error === ENOUGH) return undefined;
    throw error;
  } finally {
    tester.machine.tracer = undefined;
  }
}

/** The lowest four bytes, at most, of what lies at an address. Undefined where there is no memory. */
export function peek(machine: TraceableMachine, address: number, length: number): number | undefined {
  const count = Math.min(length, 4);
  const bytes = machine.read(address, count) as Buffer;
  return count > 0 && bytes.length === count ? bytes.readUIntLE(0, count) : undefined;
}

export function poke(machine: TraceableMachine, address: number, length: number, value: number): void {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeInt32LE(value | 0);
  void machine.write(address, bytes.subarray(0, Math.min(length, 4)));
}
