import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith, ROOT } from '../support/cli';
import { openPage } from '../workbench/support/open';
import { Workbench } from '../workbench/support/workbench';
import { freshClone, USER } from './clone';

test("npm start gives the user's own code the extension and the examples", () => {
  const bin = folderWith({ code: '#!/bin/sh\nprintf "%s\\n" "$@" > "$(dirname "$0")/arguments"\n' });
  chmodSync(join(bin, 'code'), 0o755);
  const env = { ...USER, PATH: [bin, dirname(process.execPath), USER.PATH].join(delimiter) };
  execFileSync('npm', ['start', '--ignore-scripts'], { cwd: ROOT, env });
  expect(readFileSync(join(bin, 'arguments'), 'utf8').trim().split('\n')).toEqual([
    `--extensionDevelopmentPath=${ROOT}`,
    join(ROOT, 'examples'),
    join(ROOT, 'examples', 'tour.memlab'),
  ]);
});

test('in a fresh clone, npm start serves a working workbench behind a password, until Ctrl+C', async () => {
  const clone = freshClone();
  const npm = spawn('npm', ['start', '--', '--browser'], { cwd: clone, env: USER, detached: true });
  const closed = once(npm, 'close');
  const interrupt = () => npm.exitCode ?? npm.signalCode ?? process.kill(-npm.pid, 'SIGINT');
  onTestFinished(interrupt);
  let printed = '';
  for (const stream of [npm.stdout, npm.stderr]) stream.on('data', (text) => (printed += text));
  await expect.poll(() => npm.exitCode !== null || printed.includes('Ctrl+C'), { timeout: 240_000 }).toBe(true);
  const announcement = /(http:\/\/127\.0\.0\.1:\d+\/)\nPassword: (\w+)/;
  expect(printed).toMatch(announcement);
  const [, address, password] = announcement.exec(printed);

  const page = await openPage();
  await page.goto(address);
  await page.locator('input[type=password]').fill(password);
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: /Yes, I trust/ }).click();
  const bench = new Workbench(page, join(clone, 'examples'));
  await bench.ready();
  await bench.runTo('tour.memlab', 13);
  await bench.view('Chains').shows(/^a 0xc010000c/);

  interrupt();
  await closed;
  await expect
    .poll(
      () =>
        fetch(address).then(
          () => 'up',
          () => 'down',
        ),
      { timeout: 10_000 },
    )
    .toBe('down');
});
