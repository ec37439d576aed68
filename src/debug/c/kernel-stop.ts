import type { CType } from './kernel-variables';
import type { Position } from '../../backends/qemu/watch/position';
import type { Stop } from '../lab/stop';

export interface KernelStop extends Stop {
  /** Where a fault happened; the CPU itself is in its handler. */
  readonly position?: Position;
  /** What the function that a step has just left returned. */
  readonly returned?: { readonly value: number; readonly type: CType };
}
