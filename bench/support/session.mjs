// A debug session as the editor has it: the adapter in its own process, and the views' models built from its events.
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { buildSync } from 'esbuild';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { CLI } from './measure.mjs';

const VIEW_MODELS = `
  export { applyPatch } from './model/patch';
  export { changesBetween } from './model/changes';
  export { chainsTree } from './extension/trees/chains';
  export { pageTablesTree } from './extension/trees/page-tables';
  export { poolsTree } from './extension/trees/pools';`;

let models;

function viewModels(scratch) {
  const outfile = join(scratch, 'views.cjs');
  const stdin = { contents: VIEW_MODELS, resolveDir: join(import.meta.dirname, '..', '..', 'src') };
  buildSync({ stdin, outfile, bundle: true, platform: 'node' });
  return createRequire(import.meta.url)(outfile);
}

function countOpenRows(nodes) {
  return nodes.reduce((sum, { open, children }) => sum + 1 + (open && children ? countOpenRows(children()) : 0), 0);
}

export class Session extends DebugClient {
  state = undefined;
  previous = undefined;

  constructor(scratch, text) {
    super(process.execPath, CLI, 'memory-lab');
    models ??= viewModels(scratch);
    this.program = join(scratch, 'debugged.memlab');
    writeFileSync(this.program, text);
    this.on('memoryLab/state', ({ body }) => {
      this.previous = this.state;
      this.state = models.applyPatch(this.state, body.patch);
    });
  }

  /** Starts the adapter and runs to a line. Gives the seconds in all, and those of the run alone. */
  async runTo(line, options = {}) {
    const began = performance.now();
    this.child = spawn(process.execPath, [CLI, 'dap']);
    this.connect(this.child.stdout, this.child.stdin);
    await this.initializeRequest();
    await this.launchRequest({ program: this.program, views: true, ...options });
    await this.setBreakpointsRequest({ source: { path: this.program }, breakpoints: [{ line }] });
    const running = await this.timed('configurationDone');
    return { total: (performance.now() - began) / 1000, running };
  }

  /** The seconds from a request until its stop is shown: stack, variables, history and the rows of every view. */
  async timed(command, args = {}) {
    const began = performance.now();
    await Promise.all([once(this, 'stopped'), this.send(command, { threadId: 1, ...args })]);
    const { stackFrames } = (await this.stackTraceRequest({ threadId: 1 })).body;
    const { scopes } = (await this.scopesRequest({ frameId: stackFrames[0].id })).body;
    await this.variablesRequest({ variablesReference: scopes[0].variablesReference });
    const { snapshot, call } = this.state;
    await this.send('memoryLab/history', { first: call - 50, count: 100 });
    const moment = { snapshot, hex: true, changes: models.changesBetween(this.previous?.snapshot, snapshot) };
    this.rows = countOpenRows(
      [models.chainsTree, models.pageTablesTree, models.poolsTree].flatMap((tree) => tree(moment)),
    );
    return (performance.now() - began) / 1000;
  }

  async close() {
    await Promise.all([once(this.child, 'exit'), this.disconnectRequest()]);
  }
}
