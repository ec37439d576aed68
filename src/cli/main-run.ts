/** The program with `run` alone, which has half as much code to load. See start.ts. */
import { registerRun } from './run';
import { runProgram } from './support/program';

runProgram([registerRun]);
