/** Calls of our own into an `mm.c`, made to learn about it. */
import { Random } from '../../base/random';
import type { Address } from '../../machine/memory';
import type { HostedMachine } from '../hosted-machine';
import type { MmFunctions, MmRole } from './functions';
import { payloadBytes, WatchedHeap } from './watched-heap';

const PATIENCE_MS = 200;
const SITE = Object.freeze({ line: 0, column: 1 });
const WORKLOADS = { count: 24, calls: 120, live: 16 };

/** It begins by restoring the machine. Whoever uses the machine next restores it again. */
export class Trial {
  readonly heap: WatchedHeap;
  /** Once a call has gone wrong, no more are made. */
  hasFailed = false;
  /** That call did no more than return NULL. */
  wasRefused = false;

  constructor(machine: HostedMachine, functions: MmFunctions) {
    machine.restore();
    this.heap = new WatchedHeap(machine, functions);
    machine.monitor.guard = this.heap.guard;
    this.call('init', 0, 0);
  }

  /** Gives the payload, filled, or 0. */
  call(role: MmRole, address: Address, size: number): Address {
    if (this.hasFailed) return 0;
    const { heap } = this;
    const request = { role, block: heap.blocks.at(address), size, site: SITE, call: 0 };
    const call = heap.begin(request);
    const outcome = heap.machine.call(call.address, call.args, { patienceMs: PATIENCE_MS, roughly: true });
    const result = outcome.kind === 'returned' ? outcome.value : 0;
    this.wasRefused = outcome.kind === 'returned' && size > 0 && result === 0;
    this.hasFailed = outcome.kind !== 'returned' || !!heap.finish(request, result) || this.wasRefused;
    if (this.hasFailed || size === 0) return 0;
    heap.machine.write(result, payloadBytes(result, size));
    return result;
  }
}

export interface Survival {
  /** The share of the workloads that passed, from 0 to 1. */
  readonly share: number;
  /** How many calls were made. A workload ends at its first failure. */
  readonly calls: number;
}

/** How far it gets in some fixed workloads. Half of them have no realloc. */
export function survival(machine: HostedMachine, functions: MmFunctions): Survival {
  let [survived, calls] = [0, 0];
  for (let seed = 0; seed < WORKLOADS.count; seed++) {
    const [trial, random, live] = [new Trial(machine, functions), new Random(seed), new Map<number, Address>()];
    const resizes = functions.realloc !== undefined && seed % 2 === 1;
    for (let count = 0; count < WORKLOADS.calls && !trial.hasFailed; count++, calls++) {
      const [slot, size] = [random.below(WORKLOADS.live), 1 + random.below(8 << random.below(11))];
      const old = live.get(slot) ?? 0;
      if (old === 0) live.set(slot, trial.call('malloc', 0, size));
      else live.set(slot, resizes && size % 3 === 0 ? trial.call('realloc', old, size) : trial.call('free', old, 0));
    }
    if (!trial.hasFailed) survived++;
  }
  return { share: survived / WORKLOADS.count, calls };
}
