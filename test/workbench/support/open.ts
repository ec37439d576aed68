import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { installCodeServer, startCodeServer, writeSettings } from '../../../scripts/workbench/code-server.mjs';
import { findProgram } from '../../../scripts/workbench/paths.mjs';
import { folderWith, ROOT } from '../../support/cli';
import { chooseChinese, installedExtensions } from './extensions';
import { PATIENCE, THEMES, Workbench } from './workbench';

const START_UP_MS = 90_000;
const STEADY = {
  'editor.minimap.enabled': false,
  'editor.stickyScroll.enabled': false,
  'workbench.hover.delay': 60_000,
  'workbench.reduceMotion': 'on',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.tips.enabled': false,
  'workbench.tree.enableStickyScroll': false,
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
};

/**
 * A real workbench with the packed extension installed, until the test ends. Build first.
 * Its folder holds `files` ({name: content}) and copies of `examples`; with `noFolder` it is not opened.
 */
export async function openWorkbench(options = {}) {
  const { files = {}, examples = [], settings = {}, theme = 'dark', chinese = false, noFolder = false } = options;
  const folder = join(folderWith(Object.fromEntries(Object.entries({ '.keep': '', ...files }).map(inLabs))), 'labs');
  for (const name of examples) cpSync(join(ROOT, 'examples', name), join(folder, name), { recursive: true });

  installCodeServer();
  const home = folderWith();
  writeSettings(
    home,
    {
      ...STEADY,
      'files.exclude': { '.keep': true },
      'workbench.colorTheme': THEMES[theme],
      ...settings,
    },
    options.machineSettings,
  );
  if (chinese) chooseChinese(home);
  const args = [...(options.untrusted ? [] : ['--disable-workspace-trust']), ...(chinese ? ['--locale', 'zh-cn'] : [])];
  const server = await startCodeServer({ home, extensions: await installedExtensions(chinese) }, { args });
  onTestFinished(server.stop);

  const workbench = new Workbench(await openPage(options), folder);
  onTestFinished(async ({ task }) => {
    if (task.result?.state === 'fail') await workbench.screenshot(`failed ${task.name}`);
  });
  await workbench.page.goto(`${server.address}/?${noFolder ? 'ew=true' : `folder=${encodeURIComponent(folder)}`}`, {
    timeout: START_UP_MS,
  });
  await workbench.ready(START_UP_MS);
  return workbench;
}

const inLabs = ([name, content]) => [join('labs', name), content];

/** A page in a browser that can reach only loopback, until the test ends. */
export async function openPage({ size = { width: 1400, height: 900 }, scale = 1 } = {}) {
  const executablePath = process.env.CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome');
  if (!executablePath) throw new Error('The workbench tests need Chromium: install it, or set CHROMIUM to its path.');
  const args = ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
  const browser = await chromium.launch({ executablePath, args });
  onTestFinished(() => browser.close());
  const permissions = ['clipboard-read', 'clipboard-write'];
  const page = await browser.newPage({ viewport: size, deviceScaleFactor: scale, permissions });
  page.setDefaultTimeout(PATIENCE);
  return page;
}
