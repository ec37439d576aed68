import type { taskBuiltins } from '../../language/catalogue/flat-kernel';
import type { EmulatorState } from './emulator-state';
import { Callback, type Answer } from '../targets/target';
import { flatKernel } from './boot';
import { addressOf, functionAt } from './function-pointers';
import type { Implementations } from './implementation';

export const taskImplementations: Implementations<typeof taskBuiltins> = {
  taskPoolInit: (machine, [count]) => flatKernel(machine).tasks.initPool(count),
  createTask: (machine, [body]) => flatKernel(machine).tasks.create(addressOf(machine, body)),
  destroyTask: (machine, [task]) => flatKernel(machine).tasks.destroy(task),
  runTasks: (machine) => runNext(machine, 0),
};

/** A task may take its own block as a parameter. */
function runNext(machine: EmulatorState, ran: number): Answer {
  const { tasks } = flatKernel(machine);
  const task = tasks.dispatch();
  if (!task) return ran;
  return new Callback(functionAt(machine, tasks.code(task), task.block), [task.block], () => {
    tasks.finish(task);
    return runNext(machine, ran + 1);
  });
}
