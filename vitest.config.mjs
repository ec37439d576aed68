import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { bundledSource } from './test/support/bundled-source.mjs';

/** Suites that need more than Node. Each has a folder in test/ and its own npm script. */
const SEPARATE = { shared: 60, qemu: 180, workbench: 180, package: 300 };

/** These folders compile C, which is slow. They are the suite `c`. */
const COMPILING = ['own-code', 'hosted', 'debug-c', 'check-c'];

const SHARING_WORKERS = {
  // A worker loads the source once for all its files, so a test must undo what it changes globally.
  isolate: false,
  // Property tests make much short-lived garbage.
  execArgv: ['--max-semi-space-size=64'],
  unstubEnvs: true,
};

/** Keeps the tests out of the user's cache of compiled C. */
const env = { MEMORY_LAB_CACHE: join(import.meta.dirname, '.cache', 'compiled') };

const suite = (name, seconds, test) => ({
  plugins: [bundledSource],
  test: {
    name,
    testTimeout: seconds * 1000,
    hookTimeout: seconds * 1000,
    setupFiles: 'test/support/seed.ts',
    env,
    server: { deps: { external: [/\.cache\/bundled-source\//] } },
    ...test,
  },
});

export default defineConfig({
  test: {
    // By default Vitest keeps one core for itself, which leaves one worker on two cores.
    maxWorkers: availableParallelism(),
    projects: [
      suite('unit', 60, {
        ...SHARING_WORKERS,
        include: ['test/**/*.test.ts'],
        exclude: [...Object.keys(SEPARATE), ...COMPILING].map((name) => `test/${name}/**`),
      }),
      suite('c', 180, { ...SHARING_WORKERS, include: COMPILING.map((name) => `test/${name}/**/*.test.ts`) }),
      ...Object.entries(SEPARATE).map(([name, seconds]) =>
        suite(name, seconds, {
          include: [`test/${name}/**/*.test.ts`],
          fileParallelism: name === 'shared',
        }),
      ),
    ],
  },
});
