import { defineConfig } from 'vitest/config';

/** Suites that need more than Node. Each has a folder in test/ and its own npm script. */
const SEPARATE = { shared: 60, qemu: 180, workbench: 180, package: 300 };

const suite = (name, seconds, test) => ({
  test: { name, testTimeout: seconds * 1000, hookTimeout: seconds * 1000, setupFiles: 'test/support/seed.ts', ...test },
});

export default defineConfig({
  test: {
    projects: [
      suite('unit', 60, {
        include: ['test/**/*.test.ts'],
        exclude: Object.keys(SEPARATE).map((name) => `test/${name}/**`),
      }),
      ...Object.entries(SEPARATE).map(([name, seconds]) =>
        suite(name, seconds, {
          include: [`test/${name}/**/*.test.ts`],
          fileParallelism: name === 'shared',
        }),
      ),
    ],
  },
});
