// Makes the README's pictures: runs two tests in the real workbench, and keeps what they saw.
import { execFileSync, execSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './workbench/paths.mjs';

const CAPTIONS = [
  '1. Save your C file.',
  '2. The faulty line is marked. Click "Debug this bug".',
  '3. The run stops just before that line.',
  '4. Step forwards, and watch the free list go wrong.',
  '5. Step back, and see it as it was.',
];
const HUNDREDTHS_EACH = '300';

const shot = (name) => join(ROOT, '.cache', 'screenshots', `${name}.png`);
const image = (name) => join(ROOT, 'docs', 'images', name);

// With --no-tests, it takes the pictures of their last run.
if (!process.argv.includes('--no-tests')) {
  execSync('npx vitest run --project workbench tour.test front-page.test', { cwd: ROOT, stdio: 'inherit' });
}
cpSync(shot('workbench'), image('workbench.png'));
const font = execFileSync('fc-match', ['--format=%{file}', 'sans:bold'], { encoding: 'utf8' });
const frames = CAPTIONS.flatMap((caption, index) => [
  ...['(', shot(`front-page-${index + 1}`), '-background', '#ffd866', '-splice', '0x48'],
  ...['-annotate', '+16+10', caption, ')'],
]);
execFileSync('convert', [
  ...['-gravity', 'NorthWest', '-font', font, '-pointsize', '26', '-delay', HUNDREDTHS_EACH, '-loop', '0'],
  ...frames,
  ...['+dither', '-layers', 'Optimize', image('find-the-bug.gif')],
]);
