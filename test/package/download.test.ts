import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith, ROOT } from '../support/cli';

const ASK = `const { downloadedVsCode } = await import('./scripts/workbench/desktop.mjs');
console.log(await downloadedVsCode());
process.exit();`;

test.each([
  ['refuses', (socket) => socket.end('HTTP/1.1 403 Forbidden\r\n\r\n')],
  ['never answers', () => {}],
])('where the network %s, the download of VS Code gives way to code-server', async (_, answer) => {
  // The download goes through this proxy, and so no further.
  const proxy = createServer((socket) => answer(socket.resume())).listen(0, '127.0.0.1');
  onTestFinished(() => void proxy.close());
  await once(proxy, 'listening');
  // A copy, because this checkout may hold an earlier download to fall back on.
  const cwd = folderWith();
  cpSync(join(ROOT, 'scripts'), join(cwd, 'scripts'), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'), 'junction');
  const env = { ...process.env, DISPLAY: ':0', npm_config_https_proxy: `http://127.0.0.1:${proxy.address().port}` };
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', ASK], { cwd, env });
  expect(stdout).toMatch(/could not be downloaded \(.+\), so it will run as code-server\.\nundefined\n$/);
});
