// Remakes the pictures in docs/images by writing reports with the built command. The README's PNG needs Chromium.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { findProgram, ROOT } from './workbench/paths.mjs';

const PARTITION = `let dp = dPartitionInit(malloc(0x100), 0x100)
let a = dPartitionAlloc(dp, 0x10); let b = dPartitionAlloc(dp, 0x1b)
let c = dPartitionAlloc(dp, 0x30); let d = dPartitionAlloc(dp, 0x10)
dPartitionFree(dp, a); dPartitionFree(dp, c)`;
const BUDDY = `let h = buddyInit(512K, base: 0)
let a = buddyAlloc(h, 50K); let b = buddyAlloc(h, 110K); let c = buddyAlloc(h, 30K); let d = buddyAlloc(h, 128K)`;
const PAGES = `boot(kernel: "paged")
let a = allocatePages(KERNEL, 10); let b = allocatePages(KERNEL, 70); releasePages(KERNEL, a, 10)
let c = allocatePages(KERNEL, 4); write8(c + 0x1abc, 1)`;
const HISTORY = `${PARTITION}
let e = dPartitionAlloc(dp, 0x20); dPartitionFree(dp, b); let f = dPartitionAlloc(dp, 0x40); dPartitionFree(dp, e)`;
const TEXTBOOK = `let m = mmuInit(pageSize: 256, levels: [4, 4], entrySize: 2, root: 0x8000, tlb: 4, tlbWays: 2, tlbTime: 2, memoryTime: 80)
mapTable(m, [3], 0x91); mapPage(m, 0x3A, 0x47); mapPage(m, 0x3B, 0x12); translate(m, 0x3A10)`;
const SEGMENTS = `translate(segmentsInit([[9000, 700, "read-only"], [7500, 300, "down"]], addressBits: 11), 1948)`;
const BELADY = '1 2 3 4 1 2 5 1 2 3 4 5';

/** Each is the last picture of its report whose title begins with `title`. */
const IMAGES = {
  partition: { input: PARTITION, title: 'dp ·', before: 'Final state' },
  buddy: { input: BUDDY, title: 'h ·' },
  pool: { input: PAGES, title: 'kernelVirtual ·' },
  'page-walk': { input: PAGES, title: 'Page walk' },
  'textbook-walk': { input: TEXTBOOK, title: 'Page walk' },
  segments: { input: SEGMENTS, title: 'Segment 1' },
  timeline: { input: HISTORY, title: 'dp: address' },
  faults: { input: BELADY, title: 'Page faults by number', options: ['--compare'] },
  'frame-table': { input: BELADY, title: 'fifo with 3', options: ['--policy', 'fifo'] },
};
const POSTER = [
  ['partition', 'page-walk'],
  ['buddy', 'frame-table'],
];

function draw({ input, title, before = 'Output', options = [] }) {
  const cwd = mkdtempSync(join(tmpdir(), 'memory-lab-'));
  try {
    const args = [join(ROOT, 'dist', 'cli.js'), '--lang', 'en', 'report', '-', '-o', 'report.md', ...options];
    execFileSync(process.execPath, args, { cwd, input });
    const [text] = readFileSync(join(cwd, 'report.md'), 'utf8').split(`## ${before}`);
    const [, , link] = [...text.matchAll(/^!\[(.*)\]\((.*)\)$/gm)].findLast(([, name]) =>
      name.replaceAll('\\', '').startsWith(title),
    );
    return readFileSync(join(cwd, link), 'utf8');
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

const folder = join(ROOT, 'docs', 'images');
const svgs = Object.fromEntries(Object.entries(IMAGES).map(([name, image]) => [name, draw(image)]));
mkdirSync(folder, { recursive: true });
for (const [name, svg] of Object.entries(svgs)) writeFileSync(join(folder, `${name}.svg`), svg);

// The Marketplace refuses SVG in a README.
const executablePath = process.env.CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome');
const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-lcd-text'] });
try {
  const page = await browser.newPage({ viewport: { width: 1560, height: 100 } });
  const columns = POSTER.map((names) => `<div>${names.map((name) => svgs[name]).join('')}</div>`);
  await page.setContent(`<body style="margin:8px;display:flex;gap:24px">${columns.join('')}</body>`);
  await page.screenshot({ path: join(folder, 'pictures.png'), fullPage: true });
} finally {
  await browser.close();
}
