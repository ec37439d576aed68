import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { bootFlat, type FlatOptions } from '../../kernel/flat/boot';
import { FlatKernel } from '../../kernel/flat/flat-kernel';
import type { Kernel } from '../../kernel/core/kernel';
import { bootPaged, type PagedOptions } from '../../kernel/paging/boot';
import type { PagedKernel } from '../../kernel/paging/paged-kernel';
import type { bootBuiltins } from '../../language/catalogue/boot';
import { policyNamed } from '../../language/policy-names';
import { bootLine } from '../../language/wrong-kernel';
import type { EmulatorState } from './emulator-state';
import { bootCommands } from '../shell/commands';
import { addressOf } from './function-pointers';
import type { Implementations } from './implementation';
import { chosenPolicy, policyOf } from './policy-choice';

export const bootImplementations: Implementations<typeof bootBuiltins> = {
  boot(machine, [kernel, ram, kernelEnd, fit, badMemory, ...paged]) {
    const [evict, frames, replace, tlb, useOnLoad, tlbWays, tlbPolicy, tickEvery, pse, quiet] = paged;
    const pagedOptions = {
      evict: evict && policyNamed(evict, ['none', 'fifo', 'lru'] as const),
      frames,
      replace: policyOf(replace),
      tlb,
      useOnLoad,
      tlbWays,
      tlbPolicy: policyOf(tlbPolicy),
      tickEvery,
      pse,
    };
    if (machine.booted) {
      throw new InputError(t('the machine has booted already: call boot only once, before any other kernel call'));
    }
    if (kernel === 'flat') {
      refuseOptions('paged', pagedOptions);
      machine.booted = startFlat(machine, { ram, kernelEnd, fit, badMemory });
    } else {
      refuseOptions('flat', { kernelEnd, badMemory });
      const booted = startPaged(machine, { ram, fit, ...pagedOptions });
      machine.booted = booted;
      machine.newestFrames = booted.pager.residents;
    }
    const { context } = machine;
    if (quiet) context.notices = context.notices.filter(({ type }) => type !== 'output');
    return 1;
  },
};

/** The running kernel, for a built-in that only the flat one has. */
export function flatKernel({ kernel }: EmulatorState): FlatKernel {
  if (kernel instanceof FlatKernel) return kernel;
  throw new InputError(t('the paged kernel has no heap: give base, or begin the lab with {0}', bootLine('flat')));
}

export function startFlat(machine: EmulatorState, options: FlatOptions): Kernel {
  const commands = bootCommands().map((command) => ({ ...command, code: addressOf(machine, command.name) }));
  return bootFlat(machine.context, { ...options, fit: machine.overrides.fit ?? options.fit }, commands);
}

/** The overrides of demand paging apply only to a lab that asks for it. */
function startPaged(machine: EmulatorState, chosen: PagedOptions): PagedKernel {
  const { context, overrides } = machine;
  const options = { ...chosen, fit: overrides.fit ?? chosen.fit };
  if (chosen.frames === undefined && chosen.replace === undefined) return bootPaged(context, options);
  const replace = chosenPolicy(machine, chosen.replace);
  return bootPaged(context, { ...options, replace, frames: overrides.frames ?? chosen.frames });
}

/** `options` are those of the kernel that is not being booted. */
function refuseOptions(owner: Kernel['name'], options: Readonly<Record<string, unknown>>): void {
  const given = Object.keys(options).find((name) => options[name] !== undefined);
  if (given === undefined) return;
  throw new InputError(
    t('{0} is an option of the {1} kernel: leave it out, or use {2}', given, owner, bootLine(owner)),
  );
}
