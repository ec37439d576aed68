import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const ROOT = resolve(import.meta.dirname, '../..');
export const CLI = join(ROOT, 'dist', 'cli.js');
/** Acceptance material that is not part of the project. Only test/shared/ may use it. */
export const SHARED = resolve(process.env.MEMORY_LAB_SHARED ?? join(ROOT, '..', 'shared'));
/** With NODE_EXTRA_CA_CERTS set, every start of Node takes a tenth of a second longer. */
export const ENGLISH = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, LC_ALL: 'C', LANGUAGE: '', FORCE_COLOR: '0' };

/** Runs the built command to its end. */
export function memoryLab(args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    env: ENGLISH,
    ...options,
  });
  return { status, stdout, stderr };
}

/** A folder that holds these files until the test ends. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'memory-lab-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
