/**
 * The source of `dist/cli.js`. Compiling the whole program takes longer than running a small lab, so `run` on the
 * emulator has a smaller bundle of its own.
 */
import Module from 'node:module';
import { sourcesFor } from '../runtime/scripts/sources';

// Node has this from version 22.1.
(Module as { enableCompileCache?: () => unknown }).enableCompileCache?.();

const runsStudentCode = process.argv
  .slice(3)
  .some((word) => /^--(kernel|source)/.test(word) || sourcesFor(word, []).length > 0);
const bundle = process.argv[2] === 'run' && !runsStudentCode ? './run.js' : './main.js';
Module.createRequire(__filename)(bundle);
