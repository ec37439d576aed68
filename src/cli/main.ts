import { registerCheck } from './check';
import { registerCompare } from './compare';
import { registerDap } from './dap';
import { registerExercise } from './exercise';
import { registerLsp } from './lsp';
import { registerReport } from './report';
import { registerRun } from './run';
import { registerShell } from './shell';
import { runProgram } from './support/program';
import { registerTest } from './test';

runProgram([
  (program) => registerRun(program, async (file, flags) => (await import('./running/run-input')).runInput(file, flags)),
  registerTest,
  registerShell,
  registerCompare,
  registerReport,
  registerExercise,
  registerCheck,
  registerDap,
  registerLsp,
]);
