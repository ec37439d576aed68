import { InputError } from '../../../base/input-error';
import { t } from '../../../base/messages';
import type { AddressSpace, Snapshot } from '../../../model/snapshot';
import type { CallContext } from '../../../kernel/core/context';
import { findLeaks, reportLeaks } from '../../../kernel/core/misuse/leaks';
import type { Builtin } from '../../../language/catalogue/declaration';
import type { Performer, Target } from '../../../runtime/targets/target';
import { type CallTable } from '../../../student-code/lab/lookups';
import { partitionFacts, requireOptions } from '../../../student-code/lab/options';
import { cpuCalls } from './cpu-access';
import type { LabMachine } from './lab-machine';
import { boot, requirePaging } from './options';
import { pageCalls } from './page-calls';
import { partitionCalls } from '../../../student-code/lab/partition-calls';
import { kernelLookups, peeker } from '../kernel-lookups';

/** Each of these needs a function of the same name in the kernel. */
const PASSED_ON = { ...partitionCalls, ...pageCalls };

const CALLS: CallTable<LabMachine> = {
  ...PASSED_ON,
  ...cpuCalls,
  leaks({ ledger, context }) {
    const leaks = findLeaks(ledger.allocators.all);
    for (const line of reportLeaks(leaks)) context.print(line);
    return leaks.map(({ block }) => [block.address, block.size]);
  },
};

/** The target that runs a lab on a student's own kernel in QEMU. */
export class KernelTarget implements Target {
  readonly context: CallContext;

  constructor(protected readonly machine: LabMachine) {
    this.context = machine.context;
  }

  performer(builtin: Builtin): Performer {
    const { machine } = this;
    const { name } = builtin;
    if (name === 'boot') return (args) => boot(machine, builtin, args);
    const [look, call] = [kernelLookups[name], CALLS[name]];
    if (!look && !call) throw new InputError(t('{0} exists only on the emulator, not on a real kernel', name));
    if (name in PASSED_ON) machine.require(name);
    return (args) => {
      if (builtin.kernel === 'paged') requirePaging(machine, builtin);
      requireOptions(builtin, args, name === 'dPartitionInit' ? partitionFacts(machine.layouts) : {});
      return call?.(machine, args as never) ?? look?.(machine.ledger, args as never) ?? 0;
    };
  }

  peeker(builtin: Builtin): Performer {
    return peeker(this.machine.ledger, builtin);
  }

  reset(): Promise<void> {
    return this.machine.reboot();
  }

  snapshot(): Promise<Snapshot> {
    return this.machine.ledger.snapshot();
  }

  readBytes(address: number, length: number, space: AddressSpace): Promise<Uint8Array> {
    return this.machine.ledger.stub.readAvailable(address, length, space);
  }

  close(): Promise<void> {
    return this.machine.stop();
  }
}
