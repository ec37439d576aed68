import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import type { Allocator } from '../../kernel/core/allocator';
import { Refusal } from '../../kernel/core/context';
import type { PartitionCommand } from '../../language/traces/commands';
import type { Emulator } from '../targets/emulator';
import type { Operation } from './script';
import type { Arguments } from '../targets/target';
import type { Value } from '../values/value';
import type { Settings } from './options';
import { builtin } from './trace-script';

/** Carries out `m`, `f` and `h` on one coremap, for a file of them and for the prompt alike. */
export class CoremapCommands {
  operations = 0;
  failed = 0;

  constructor(
    private readonly emulator: Emulator,
    private readonly settings: Settings,
  ) {}

  get coremap(): Allocator | undefined {
    return this.emulator.booted?.allocators.all.find(({ site }) => site.name === 'coremap');
  }

  start(): void {
    const { size = 1000, base = 0, fit = 'next', rover = 'stay', overlap = 'error' } = this.settings;
    const { context } = this.emulator;
    context.site = { line: 1, column: 1, name: 'coremap' };
    this.call('coremapInit', [size, base, fit, rover, overlap, undefined, true, true, 'address', 1, 1]);
    const refusal = context.notices.find((notice) => notice.type === 'failure');
    if (refusal) throw new InputError(refusal.message);
    // What booting printed has nothing to do with these commands.
    context.notices = [];
    context.print(t('coremap: size {0}, base {1}, {2} fit', size, base, fit));
    this.call('printFree', []);
  }

  /** The call that a command stands for. */
  operation(command: PartitionCommand, line: number): Operation {
    if (command.letter === 'm') return { line, builtin: builtin('lmalloc'), args: [command.size] };
    if (command.letter === 'f') return { line, builtin: builtin('lfree'), args: [command.size, command.address] };
    return { line, builtin: builtin('print'), args: [[help()]] };
  }

  perform({ builtin: { name }, args }: Operation): Value {
    const { context } = this.emulator;
    if (name === 'print') {
      context.print(help());
      return 0;
    }
    const [size, address] = args as readonly [number, number];
    const typed = name === 'lmalloc' ? `m ${size}` : `f ${size} ${address}`;
    const result = this.call(name, args) as number;
    this.operations++;
    if (context.lastError) {
      this.failed++;
      context.print(t('{0}: failed ({1})', typed, context.lastError));
    } else {
      context.print(name === 'lmalloc' ? t('{0}: allocated at {1}', typed, result) : t('{0}: freed', typed));
    }
    this.call('printFree', []);
    return result;
  }

  /** A refused call is answered here, so that the table still follows it. */
  private call(name: string, args: Arguments): Value {
    try {
      return this.emulator.performer(builtin(name))(args) as Value;
    } catch (error) {
      if (error instanceof Refusal) return this.emulator.context.fail(error.kind, error.message);
      throw error;
    }
  }
}

function help(): string {
  return [
    `m SIZE          ${t('allocate SIZE bytes')}`,
    `f SIZE ADDRESS  ${t('free SIZE bytes from ADDRESS on')}`,
    `h               ${t('show this help')}`,
    `q               ${t('quit')}`,
  ].join('\n');
}
