/** A bundle with only `run` on the emulator. It has less than half of the full program's code. See start.ts. */
import { registerRun } from './run';
import { runInput } from './running/run-input';
import { runProgram } from './support/program';

runProgram([(program) => registerRun(program, runInput)]);
