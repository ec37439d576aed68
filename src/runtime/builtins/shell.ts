import { t } from '../../base/messages';
import { FlatKernel } from '../../kernel/flat/flat-kernel';
import type { shellBuiltins } from '../../language/catalogue/flat-kernel';
import type { EmulatorState } from './emulator-state';
import { bootCommands } from '../shell/commands';
import { Callback } from '../targets/target';
import { flatKernel } from './boot';
import { addressOf, functionAt } from './function-pointers';
import type { Implementations } from './implementation';
import { commandList, help, unknown } from './shell-help';

export const shellImplementations: Implementations<typeof shellBuiltins> = {
  addNewCmd: (machine, [name, body, description]) =>
    flatKernel(machine).shell.add(name, addressOf(machine, body), description),

  shell(machine, [line]) {
    const { shell } = flatKernel(machine);
    const argv = line.split(/\s+/).filter((word) => word !== '');
    const [name, topic] = argv;
    if (name === undefined) return 1;
    const command = shell.find(name);
    if (!command) throw unknown(t('there is no command {0}; cmd lists them', name), name, commandNames(machine));
    const callee = functionAt(machine, shell.code(command), command.address);
    if (callee !== 'cmd' && callee !== 'help') return new Callback(callee, [argv.length, argv]);
    const lines = callee === 'cmd' ? commandList(shell.commands()) : help(shell.commands(), topic);
    for (const each of lines) machine.context.print(each);
    return 1;
  },
};

/** The commands that may be typed at the prompt without parentheses. This does not boot the machine. */
export function commandNames({ booted }: EmulatorState): string[] {
  if (booted && !(booted instanceof FlatKernel)) return [];
  return (booted?.shell.decode().commands ?? bootCommands()).map(({ name }) => name);
}
