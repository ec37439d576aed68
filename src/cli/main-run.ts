/** The program with only `run` on the emulator, which has less than half as much code to load. See start.ts. */
import { registerRun } from './run';
import { runInput } from './running/run-input';
import { runProgram } from './support/program';

runProgram([(program) => registerRun(program, runInput)]);
