import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { Refusal } from '../../kernel/core/context';
import { futureOf, type Future } from '../../kernel/replacement/opt';
import { Simulation, type SimulationOptions } from '../../kernel/replacement/simulation';
import type { replacementBuiltins } from '../../language/catalogue/replacement';
import type { EmulatorState } from './emulator-state';
import { LabRecord, type Value } from '../values/value';
import type { Implementations } from './implementation';
import { checkWindow, chosenPolicy, policyOf } from './policy-choice';

export const replacementImplementations: Implementations<typeof replacementBuiltins> = {
  simulate(machine, [references, frames, policy, useOnLoad, writes, window, every, ticks, entries, ways, tlbPolicy]) {
    const pages = references.map(pageNumber);
    const isWrite = writeFlags(writes, pages.length);
    const ticksAfter = tickCounts(ticks, pages.length);
    const tickEvery = every ?? (ticks && 0);
    const tlb = { entries, ways, policy: policyOf(tlbPolicy) };
    const simulation = start(machine, { frames, policy, useOnLoad, window, tickEvery, tlb }, pages);
    const victims: number[] = (simulation.victims = []);
    const sizes: number[] | undefined = simulation.policy === 'working-set' ? [] : undefined;
    pages.forEach((page, position) => {
      simulation.reference(page, isWrite[position] ?? false);
      sizes?.push(simulation.size);
      for (let left = ticksAfter?.get(position + 1) ?? 0; left > 0; left--) simulation.tick();
    });
    simulation.victims = undefined;
    const { faults, hits, resident } = summary(simulation);
    const always = { faults, victims, hits, writes: simulation.writes, resident };
    return new LabRecord({ ...always, ...(sizes && { sizes }), ...extras(simulation) });
  },

  framesInit(machine, [frames, policy, useOnLoad, future, window, tickEvery, entries, ways, tlbPolicy]) {
    const tlb = { entries, ways, policy: policyOf(tlbPolicy) };
    start(machine, { frames, policy, useOnLoad, window, tickEvery, tlb }, future?.map(pageNumber));
    return 1;
  },

  tick({ newestFrames }) {
    if (!newestFrames) throw noFrames();
    newestFrames.tick();
    return 1;
  },

  reference(machine, [page, write]) {
    const simulation = newest(machine);
    checkForetold(simulation.future, simulation.references, pageNumber(page));
    return simulation.reference(page, write) ? 'fault' : 'hit';
  },

  frameStats: (machine) => new LabRecord({ ...summary(newest(machine)), ...extras(newest(machine)) }),
};

/** Sets up the machine's newest frames. What `compare` asks for overrides the lab's own choice. */
function start(machine: EmulatorState, chosen: SimulationOptions, pages: readonly number[] | undefined): Simulation {
  const { frames } = machine.overrides;
  const policy = chosenPolicy(machine, chosen.policy) ?? 'lru';
  checkWindow(chosen.window, policyOf(chosen.policy));
  const future = policy === 'opt' && pages ? futureOf(pages) : undefined;
  const options = { ...chosen, frames: frames ?? chosen.frames, window: frames ?? chosen.window, policy, future };
  return (machine.simulation = machine.newestFrames = new Simulation(machine.context, options));
}

function newest({ simulation }: EmulatorState): Simulation {
  if (simulation instanceof Simulation) return simulation;
  throw noFrames();
}

function noFrames(): InputError {
  return new InputError(t('there are no frames yet: set them up with {0}', 'framesInit(3, policy: "lru")'));
}

/** The fields that have a meaning only with aging, or only with a TLB. */
function extras(simulation: Simulation): Record<string, Value> {
  const counters = simulation.counters();
  const { tlbHits, tlbMisses } = simulation.counts();
  return { ...(counters && { counters }), ...(simulation.hasTlb && { tlbHits, tlbMisses }) };
}

/** How many ticks follow each reference that has any. */
function tickCounts(ticks: readonly Value[] | undefined, references: number): Map<number, number> | undefined {
  if (!ticks) return undefined;
  const counts = new Map<number, number>();
  for (const after of ticks) {
    if (typeof after !== 'number' || after < 1 || after > references) {
      throw new Refusal('invalid-argument', t('ticks may hold only numbers of references, from 1 to {0}', references));
    }
    counts.set(after, (counts.get(after) ?? 0) + 1);
  }
  return counts;
}

function summary(simulation: Simulation) {
  const { references, faults, writes } = simulation;
  return { references, faults, hits: references - faults, writes, resident: simulation.resident() };
}

function pageNumber(page: Value): number {
  if (typeof page !== 'number') throw new InputError(t('a reference string may hold only integers'));
  if (page < 0) throw new Refusal('invalid-argument', t('a page number cannot be negative, but this one is {0}', page));
  return page;
}

function writeFlags(writes: readonly Value[] | undefined, references: number): boolean[] {
  if (!writes) return [];
  if (writes.length !== references) {
    throw new Refusal(
      'invalid-argument',
      t(
        'the list writes has {0} {0|item|items}, but needs one for each of {1} {1|reference|references}',
        writes.length,
        references,
      ),
    );
  }
  return writes.map((flag) => {
    if (typeof flag === 'boolean' || flag === 0 || flag === 1) return Boolean(flag);
    throw new InputError(t('writes may hold only true and false, or 1 and 0'));
  });
}

/** OPT's choices mean nothing once the references differ from the string that it was given. */
function checkForetold(future: Future | undefined, position: number, page: number): void {
  if (!future || future.pages[position] === page) return;
  const foretold = future.pages[position];
  throw new Refusal(
    'invalid-argument',
    foretold === undefined
      ? t('the list of future references for opt ends after {0} {0|reference|references}', position)
      : t(
          'in the list of future references for opt, reference {0} is to page {1}, not {2}',
          position + 1,
          foretold,
          page,
        ),
  );
}
