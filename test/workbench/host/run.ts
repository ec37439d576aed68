import Mocha from 'mocha';
import { writeFileSync } from 'node:fs';
import * as vscode from 'vscode';
import { defineTests } from './suite';

/** VS Code calls this. The results go to a file in the workspace, which works wherever the host runs. */
export async function run() {
  const mocha = new Mocha({ timeout: 60_000, reporter: 'min' });
  mocha.suite.afterEach(async () => {
    await vscode.debug.stopDebugging();
    vscode.debug.removeBreakpoints(vscode.debug.breakpoints);
  });
  defineTests((title, body) => mocha.suite.addTest(new Mocha.Test(title, body)));
  const results = { passed: [], failed: [] };
  await new Promise((resolve) => {
    mocha
      .run(resolve)
      .on('pass', ({ title }) => results.passed.push(title))
      .on('fail', ({ title }, error) => results.failed.push(`${title}: ${error.message}`));
  });
  writeFileSync(
    vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, 'results.json').fsPath,
    JSON.stringify(results),
  );
}
