/**
 * What `dist/cli.js` is. Loading code takes longer than running a small lab. So `run` on the emulator has a small
 * bundle of its own, and the whole program is in parts that are loaded when they are needed.
 */
import Module from 'node:module';
import { sourcesFor } from '../runtime/scripts/sources';

const [SMALL_BUNDLE, WHOLE_PROGRAM] = ['./run.js', './main.mjs'];

// Node has this from version 22.1.
(Module as { enableCompileCache?: () => unknown }).enableCompileCache?.();

const namesStudentCode = (word: string) => /^--(kernel|source)/.test(word) || sourcesFor(word, []).length > 0;
const [subcommand, ...words] = process.argv.slice(2);
if (subcommand === 'run' && !words.some(namesStudentCode)) Module.createRequire(__filename)(SMALL_BUNDLE);
else void import(WHOLE_PROGRAM);
