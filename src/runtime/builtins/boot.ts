import { InputError } from '../../base/input-error';
import type { Kernel } from '../../kernel/kernel';
import type { Emulator } from '../emulator';

export function bootDefault(machine: Emulator): Kernel {
  throw new InputError(`no kernel is built yet (${machine.context.call})`);
}
