// How well `check` finds planted bugs and their lines. Build first. It needs gcc -m32.
//   node bench/blame/run.mjs [--each BUGS] [--seed N] [--list] [ALLOCATOR...]
import { spawn, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { rightLines, someBugs } from './plant.mjs';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const own = (...names) => Object.fromEntries(names.map((name) => [name, here(`allocators/${name}.c`)]));

/** The ranking was tuned on the first set only. */
const SETS = {
  'tuned on': {
    'example-dynamic': here('../../examples/kernel/dPartition.c'),
    'example-fixed': here('../../examples/kernel/eFPartition.c'),
    ...own('four-cases', 'boundary-tags', 'stack-pool', 'block-list'),
  },
  'held out': own('high-end', 'global-list', 'best-fit', 'flag-pool', 'queue-pool'),
};

const { values: options, positionals: wanted } = parseArgs({
  allowPositionals: true,
  options: {
    each: { type: 'string', default: '20' },
    seed: { type: 'string', default: '1' },
    list: { type: 'boolean' },
  },
});
const scratch = mkdtempSync(join(tmpdir(), 'memory-lab-blame-'));
const server = spawn(
  process.execPath,
  [here('../../dist/cli.js'), '--lang', 'en', 'check', '--serve', '--timeout', '0'],
  {
    stdio: ['pipe', 'pipe', 'inherit'],
  },
);
const replies = createInterface(server.stdout)[Symbol.asyncIterator]();

/** The checker's report, its time, and whether the stress test finds a bug in the same text. */
async function judge(text) {
  const path = join(scratch, 'project', 'allocator.c');
  writeFileSync(path, text);
  const began = performance.now();
  server.stdin.write(`${JSON.stringify({ path, labFolder: join(scratch, 'labs') })}\n`);
  const { report, error = report.error } = JSON.parse((await replies.next()).value);
  if (error && !report?.problems) throw new Error(`${error}\n${text}`);
  const seconds = (performance.now() - began) / 1000;
  return report.problems ? undefined : { report, seconds, isFaulty: failsStress(path, text) };
}

function failsStress(path, text) {
  const program = join(scratch, 'stress');
  const flags = [
    '-m32',
    '-w',
    '-ftrivial-auto-var-init=pattern',
    ...(text.includes('eFPartitionInit') ? ['-DFIXED'] : []),
  ];
  const built = spawnSync('gcc', [...flags, here('stress.c'), path, '-o', program], { encoding: 'utf8' });
  if (built.status !== 0) throw new Error(`gcc -m32 failed: ${built.error?.message ?? built.stderr}`);
  return spawnSync(program).status !== 0;
}

async function measure(name, path) {
  const text = readFileSync(path, 'utf8');
  const results = [{ isOriginal: true, ...(await judge(text)) }];
  for (const bug of someBugs(text, Number(options.each), Number(options.seed))) {
    const judged = await judge(bug.text);
    if (!judged) continue;
    const [finding] = judged.report.findings;
    const result = {
      ...judged,
      // gcc's build of a function without `return` may work by luck.
      isFaulty: judged.isFaulty || (bug.rule === 'no return' && finding?.kind === 'missing-return'),
      isOmission: bug.rule === 'statement left out',
      hasFunction: finding?.function === bug.function,
      rank: (finding?.suspects ?? []).findIndex(({ line }) => rightLines(bug).includes(line)) + 1,
      isExact: finding?.suspects?.some(({ line }) => line === bug.line),
    };
    results.push(result);
    if (options.list) list(name, bug, result);
  }
  return results;
}

function list(name, bug, { report: { findings }, isFaulty, hasFunction, rank, seconds }) {
  const found = findings.map(({ kind, suspects = [] }) => `${kind} ${suspects.map(({ line }) => line)}`).join('; ');
  const verdict = isFaulty ? `function ${hasFunction ? 'right' : 'WRONG'}, rank ${rank || 'NONE'}` : 'harmless';
  console.error(
    `${name}:${bug.line} ${bug.rule}: ${bug.changed.trim()} => ${verdict}: ${found || '-'} (${seconds.toFixed(1)} s)`,
  );
}

function row(name, results) {
  const bugs = results.filter(({ isFaulty }) => isFaulty);
  const correct = results.filter(({ isFaulty }) => !isFaulty);
  const count = (among, holds) => among.filter(holds).length;
  const share = (holds) => `${count(bugs, holds)} (${Math.round((100 * count(bugs, holds)) / bugs.length)}%)`;
  const cells = [
    bugs.length,
    share(({ report }) => !report.ok),
    share(({ hasFunction }) => hasFunction),
    share(({ rank }) => rank > 0),
    share(({ isExact }) => isExact),
    share(({ rank }) => rank === 1),
    share(({ report }) => report.findings.length === 1),
    `${count(correct, ({ report }) => !report.ok)} of ${correct.length}`,
  ];
  console.log(`| ${[name, ...cells].join(' | ')} |`);
}

function times(work, results) {
  const seconds = results.map((each) => each.seconds).sort((a, b) => a - b);
  const at = (share) => seconds[Math.floor(share * (seconds.length - 1))]?.toFixed(2);
  console.log(`${work}: median ${at(0.5)} s, nine in ten under ${at(0.9)} s, slowest ${at(1)} s`);
}

try {
  mkdirSync(join(scratch, 'project'));
  cpSync(here('../../examples/kernel/kernel.h'), join(scratch, 'project', 'kernel.h'));
  await judge(`${readFileSync(SETS['tuned on']['stack-pool'], 'utf8')}/* It loads the compiler: ${scratch} */`);
  console.log(
    '| allocator | bugs | caught | right function | line among three | the same, strictly | line first | one finding | findings on correct code |',
  );
  console.log(`|${' --- |'.repeat(9)}`);
  const all = [];
  for (const [set, allocators] of Object.entries(SETS)) {
    const ofSet = [];
    for (const [name, path] of Object.entries(allocators).filter(
      ([name]) => wanted.length === 0 || wanted.includes(name),
    )) {
      const results = await measure(name, path);
      row(name, results);
      ofSet.push(...results);
    }
    if (ofSet.length > 0) row(`**${set}**`, ofSet);
    all.push(...ofSet);
  }
  row('**all**', all);
  times(
    '\nA verdict on a faulty file',
    all.filter(({ report }) => !report.ok),
  );
  times(
    'A verdict on a correct file',
    all.filter(({ report }) => report.ok),
  );
  console.log(
    `Fewest calls on a correct file: ${Math.min(...all.flatMap(({ report }) => (report.ok ? [report.callCount] : [])))}`,
  );
} finally {
  server.stdin.end();
  rmSync(scratch, { recursive: true, force: true });
}
