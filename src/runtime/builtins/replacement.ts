import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { POLICIES } from '../../model/paging-state';
import { Refusal } from '../../kernel/core/context';
import type { FramesOptions } from '../../kernel/replacement/frames';
import { futureOf, type Future } from '../../kernel/replacement/opt';
import { NONE } from '../../kernel/replacement/constants';
import { Simulation } from '../../kernel/replacement/simulation';
import type { replacementBuiltins } from '../../language/catalogue/replacement';
import type { EmulatorState } from './emulator-state';
import { LabRecord, type Value } from '../values/value';
import type { Implementations } from './implementation';

export const replacementImplementations: Implementations<typeof replacementBuiltins> = {
  simulate(machine, [references, frames, policy, useOnLoad, writes]) {
    const pages = references.map(pageNumber);
    const isWrite = writeFlags(writes, pages.length);
    const simulation = start(machine, { frames, policy, useOnLoad }, pages);
    const victims: number[] = [];
    pages.forEach((page, position) => {
      const faulted = simulation.reference(page, isWrite[position] ?? false);
      if (faulted && simulation.victim !== NONE) victims.push(simulation.victim);
    });
    const { faults, hits, resident } = summary(simulation);
    return new LabRecord({ faults, victims, hits, writes: simulation.writes, resident });
  },

  framesInit(machine, [frames, policy, useOnLoad, future]) {
    start(machine, { frames, policy, useOnLoad }, future?.map(pageNumber));
    return 1;
  },

  reference(machine, [page, write]) {
    const simulation = newest(machine);
    checkForetold(simulation.future, simulation.references, pageNumber(page));
    return simulation.reference(page, write) ? 'fault' : 'hit';
  },

  frameStats: (machine) => new LabRecord(summary(newest(machine))),
};

/** Sets up the machine's newest frames. What `compare` asks for goes before the lab's own choice. */
function start(machine: EmulatorState, chosen: FramesOptions, pages: readonly number[] | undefined): Simulation {
  const { overrides } = machine;
  const policy = POLICIES.find((name) => name === overrides.policy) ?? chosen.policy;
  const future = policy === 'opt' && pages ? futureOf(pages) : undefined;
  const options = { ...chosen, frames: overrides.frames ?? chosen.frames, policy, future };
  return (machine.simulation = new Simulation(machine.context, options));
}

function newest({ simulation }: EmulatorState): Simulation {
  if (simulation instanceof Simulation) return simulation;
  throw new InputError(t('there are no frames yet: set them up with {0}', 'framesInit(3, policy: "lru")'));
}

function summary(simulation: Simulation) {
  const { references, faults, writes } = simulation;
  return { references, faults, hits: references - faults, writes, resident: simulation.resident() };
}

function pageNumber(page: Value): number {
  if (typeof page !== 'number') throw new InputError(t('a reference string may hold only integers'));
  if (page < 0) throw new Refusal('invalid-argument', t('a page number cannot be negative, as {0} is', page));
  return page;
}

function writeFlags(writes: readonly Value[] | undefined, references: number): boolean[] {
  if (!writes) return [];
  if (writes.length !== references) {
    throw new Refusal(
      'invalid-argument',
      t('writes has {0} {0|item|items} for {1} {1|reference|references}', writes.length, references),
    );
  }
  return writes.map((flag) => {
    if (typeof flag === 'boolean' || flag === 0 || flag === 1) return Boolean(flag);
    throw new InputError(t('writes may hold only true and false, or 1 and 0'));
  });
}

/** OPT's choices mean nothing once the references leave the string that it was given. */
function checkForetold(future: Future | undefined, position: number, page: number): void {
  if (!future || future.pages[position] === page) return;
  const foretold = future.pages[position];
  throw new Refusal(
    'invalid-argument',
    foretold === undefined
      ? t('the future that opt was given ends after {0} {0|reference|references}', position)
      : t('opt was told that reference {0} is to page {1}, not {2}', position + 1, foretold, page),
  );
}
