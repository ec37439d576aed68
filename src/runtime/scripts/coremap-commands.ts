import { t } from '../../base/messages';
import type { PartitionCommand } from '../../language/traces/commands';
import type { Emulator } from '../targets/emulator';
import type { Operation } from './script';
import type { Value } from '../values/value';
import type { Settings } from './options';
import { TraceCoremap } from './trace-coremap';
import { builtin } from './trace-script';

/** Carries out `m`, `f` and `h` on one coremap, for a file of them and for the prompt alike. */
export class CoremapCommands {
  readonly coremap: TraceCoremap;
  operations = 0;
  failed = 0;

  constructor(
    private readonly emulator: Emulator,
    settings: Settings,
  ) {
    this.coremap = new TraceCoremap(emulator, settings, settings.fit ?? 'next');
  }

  start(): void {
    const { size, base, fit } = this.coremap;
    this.coremap.start();
    const { context, source } = this.emulator;
    context.print(
      source
        ? t('coremap of {0}: size {1}, base {2}', source.name, size, base)
        : t('coremap: size {0}, base {1}, {2} fit', size, base, fit),
    );
    this.coremap.call('printFree', []);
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
    const result = this.coremap.call(name, args) as number;
    this.operations++;
    if (context.lastError) {
      this.failed++;
      context.print(t('{0}: failed ({1})', typed, context.lastError));
    } else {
      context.print(name === 'lmalloc' ? t('{0}: allocated at {1}', typed, result) : t('{0}: freed', typed));
    }
    this.coremap.call('printFree', []);
    return result;
  }
}

function help(): string {
  return [
    `m SIZE          ${t('allocate SIZE bytes')}`,
    `f SIZE ADDRESS  ${t('free SIZE bytes, starting at ADDRESS')}`,
    `h               ${t('show this help')}`,
    `q               ${t('quit')}`,
  ].join('\n');
}
