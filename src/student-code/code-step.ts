/** A place to stop inside a call of a student's code. History counts these as it counts an allocator's decisions. */
import type { Decision } from '../kernel/core/decision';
import type { Address } from '../machine/memory';
import type { KernelBug } from '../runtime/targets/target';
import type { CodePosition } from './position';

/** One object serves a whole call, so it is valid only until the code continues. */
export interface CodeStep extends Decision {
  /** `line`: one is about to run. `wrote`: the present one has written to memory. `fault`: the call cannot go on. */
  readonly kind: 'line' | 'wrote' | 'fault';
  readonly position: CodePosition;
  /** The address of the instruction. */
  readonly address: Address;
  /** Numbers the C function calls within one call of the lab, from 1. A caller's number is lower than its callees'. */
  readonly activation: number;
  /** How many lines its activation has begun. */
  readonly lines: number;
  /** What the lab is about to be told, at a `fault`. */
  readonly bug: KernelBug | undefined;
  /** `activation`, then those of its callers. */
  activations(): number[];
  /** The activation whose frame holds this address, if one does. */
  ownerOf(address: Address): number | undefined;
}

export function isCodeStep(decision: Decision | undefined): decision is CodeStep {
  return decision !== undefined && 'position' in decision;
}
