import type { Builtin } from '../../../language/catalogue/declaration';
import { ACCESSED, DIRTY } from '../../../translation/page-format';
import type { Arguments, Performer } from '../../../runtime/targets/target';
import { LabRecord, type Value } from '../../../runtime/values/value';
import { cpuCalls } from './cpu-access';
import { KernelTarget } from './kernel-target';
import { pooledRam } from './options';
import { PartitionTwins, requireSame, type Results, showResult } from '../../../student-code/lab/partition-twins';
import { Twin } from '../../../student-code/lab/twin';

const LOW_MEMORY = 0x100000;

/** A real kernel whose every call is repeated on the emulator. The lab sees the kernel's results, until one differs. */
export class ComparedTarget extends KernelTarget {
  private twins = this.newTwins();
  private pagedTwin: Twin | undefined;

  override performer(builtin: Builtin): Performer {
    const perform = super.performer(builtin);
    return async (args) => {
      const result = (await perform(args)) as Value;
      requireSame(builtin, args, this.repeat(builtin, args, result));
      return result;
    };
  }

  override reset(): Promise<void> {
    this.twins = this.newTwins();
    this.pagedTwin = undefined;
    return super.reset();
  }

  private newTwins(): PartitionTwins {
    return new PartitionTwins(this.machine, (start) =>
      this.machine.isPaging && start >= LOW_MEMORY ? this.paged : undefined,
    );
  }

  private get paged(): Twin {
    return (this.pagedTwin ??= new Twin({ kernel: 'paged', ram: pooledRam(this.machine) }));
  }

  private repeat({ name, kernel }: Builtin, args: Arguments, result: Value): Results | undefined {
    const { machine } = this;
    const [first] = args;
    if (name in cpuCalls) {
      if (machine.isPaging) this.paged.call(name, args);
      return undefined;
    }
    if (kernel === 'paged' || first instanceof LabRecord) return this.repeatOnPages(name, args, result);
    return this.twins.repeat(name, args, result);
  }

  private repeatOnPages(name: string, args: Arguments, result: Value): Results | undefined {
    if (['pool', 'blocks', 'stats'].includes(name)) return undefined;
    const results = [result, this.paged.call(name, args)] as const;
    if (name.startsWith('release')) return undefined;
    // The CPU also sets A and D in the entries that map a real kernel's own code and tables, so ignore those bits.
    const isKernels = name === 'pde' || (name === 'pte' && !this.machine.ledger.allocators.owner(Number(args[0])));
    const shown = (value: Value) => showResult(isKernels ? (Number(value) & ~(ACCESSED | DIRTY)) >>> 0 : value);
    return [shown(results[0]), shown(results[1])];
  }
}
