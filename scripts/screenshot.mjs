// Makes the README's picture: runs the tour in the real workbench, and keeps what the test saw.
import { execSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './workbench/paths.mjs';

execSync('npx vitest run --project workbench test/workbench/tour.test.ts', { cwd: ROOT, stdio: 'inherit' });
cpSync(join(ROOT, '.cache', 'screenshots', 'workbench.png'), join(ROOT, 'docs', 'images', 'workbench.png'));
