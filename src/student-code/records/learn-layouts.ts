import type { CodeMachine } from '../machine';
import type { Layouts } from './layouts';
import { findOwnNames } from './own-names';
import { probeDPartition } from './probe-d-partition';
import { probeEFPartition } from './probe-ef-partition';
import { Prober } from './prober';

/** Restore the machine afterwards, or use one that the user does not see. */
export async function learnLayouts(machine: CodeMachine): Promise<Layouts> {
  const { file } = machine;
  const d = await probeDPartition(await Prober.on(machine));
  await machine.restore();
  const ef = await probeEFPartition(await Prober.on(machine));
  const offsets = (fields: object): number[] => Object.values(fields) as number[];
  return {
    dPartition: d && { ...d, names: findOwnNames(file, 'dPartition', offsets(d.shape.handle), offsets(d.shape.emb)) },
    eFPartition: ef && {
      ...ef,
      names: findOwnNames(file, 'eFPartition', offsets(ef.shape.handle), offsets(ef.shape.eeb)),
    },
  };
}
