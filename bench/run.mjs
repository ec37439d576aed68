// Runs the measurements: every other module in this folder, or those named (`npm run bench -- lru`).
// Each exports a function that gets a scratch folder and returns rows of { work, measured, target, met }.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';

const available = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith('.mjs') && file !== 'run.mjs')
  .map((file) => file.replace(/\.mjs$/, ''));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : available;
const unknown = wanted.find((name) => !available.includes(name));
if (unknown) {
  console.error(`There is no measurement "${unknown}". There are: ${available.join(', ')}.`);
  process.exit(2);
}

console.log(`Node ${process.version} on ${process.platform}, ${cpus().length} x ${cpus()[0]?.model.trim()}\n`);
console.log('| work | measured | target | met |\n| --- | --- | --- | --- |');
const scratch = mkdtempSync(join(tmpdir(), 'memory-lab-bench-'));
try {
  for (const name of wanted) {
    const { default: measure } = await import(`./${name}.mjs`);
    for (const { work, measured, target, met } of await measure(scratch)) {
      console.log(`| ${work} | ${measured} | ${target} | ${met ? 'yes' : 'NO'} |`);
      if (!met) process.exitCode = 1;
    }
  }
} catch (error) {
  console.error(error.message);
  process.exitCode = 2;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
