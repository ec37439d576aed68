import { DebugClient } from '@vscode/debugadapter-testsupport';
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { onTestFinished } from 'vitest';
import { Adapter } from '../../src/debug/protocol/adapter';
import { applyPatch } from '../../src/model/patch';
import { CLI, ENGLISH, folderWith } from './cli';

const ABILITIES = {
  adapterID: 'memory-lab',
  linesStartAt1: true,
  columnsStartAt1: true,
  pathFormat: 'path',
  supportsVariableType: true,
  supportsVariablePaging: true,
  supportsMemoryReferences: true,
  supportsMemoryEvent: true,
  supportsInvalidatedEvent: true,
};

/** Launch options that run a student's code, which needs the built command's processes and files. */
const STUDENT_CODE = ['kernel', 'image', 'stub', 'source'];

/** A client of the debug adapter. */
export class Debugger extends DebugClient {
  /** Every response and event in order, a request standing just before its response. */
  log = [];
  asked = [];
  /** The Debug Console, without the two lines of the flat kernel's boot. */
  output = '';
  /** The views' state, kept as the extension keeps it. */
  state = undefined;
  halts = [];
  waiter = undefined;

  constructor() {
    super(process.execPath, CLI, 'memory-lab', { env: ENGLISH }, true);
  }

  /** Starts the built `memory-lab dap`. */
  async start() {
    // DebugClient cannot pass an argument to the adapter.
    this.child = spawn(process.execPath, [CLI, 'dap'], { env: ENGLISH, stdio: ['pipe', 'pipe', 'inherit'] });
    this.child.stdin.on('error', () => undefined);
    this.exited = new Promise((resolve) => this.child.on('exit', resolve));
    this.connect(this.child.stdout, this.child.stdin);
    onTestFinished(() => void this.child.kill());
  }

  /** Serves the same bytes from an adapter in this process, which saves a quarter of a second. It speaks only English. */
  async startHere() {
    const adapter = new Adapter(() => undefined);
    adapter.setRunAsServer(true);
    this.child = { stdin: new PassThrough(), stdout: new PassThrough() };
    // As through a pipe, bytes arrive in a later turn of the event loop.
    const received = new PassThrough();
    this.child.stdin.on('data', (bytes) => setImmediate(() => received.write(bytes)));
    adapter.start(received, this.child.stdout);
    this.connect(this.child.stdout, this.child.stdin);
    onTestFinished(() => adapter.shutdown());
  }

  dispatch(body) {
    const message = JSON.parse(body);
    const request = this.asked.findIndex(({ command }) => command === message.command);
    this.log.push(...(request < 0 ? [] : this.asked.splice(request, 1)), message);
    if (message.event === 'output') this.output += message.body.output.replace(/^Mem(Start|Size).*\n/gm, '');
    if (message.event === 'memoryLab/state') this.state = applyPatch(this.state, message.body.patch);
    if (message.event === 'stopped') this.halts.push(message.body);
    if (message.event === 'terminated') this.halts.push({ reason: 'terminated' });
    this.waiter?.();
    super.dispatch(body);
  }

  /** The response's body; a failure is thrown. */
  async ask(command, args = {}) {
    this.asked.push({ type: 'request', command, arguments: args });
    return (await this.send(command, args)).body;
  }

  events(name) {
    return this.log.filter(({ event }) => event === name).map(({ body }) => body);
  }

  /** The next stop, with its top frame's name and line, or the end of the session. */
  async halt() {
    while (this.halts.length === 0) await new Promise((resolve) => (this.waiter = resolve));
    const halt = this.halts.shift();
    if (halt.reason === 'terminated') return { ...halt, exitCode: this.events('exited').at(-1)?.exitCode };
    this.frames = (await this.ask('stackTrace', { threadId: 1, levels: 20 })).stackFrames;
    return { ...halt, line: this.frames[0].line, frame: this.frames[0].name };
  }

  async go(command, args = {}) {
    await this.ask(command, { threadId: 1, ...args });
    return this.halt();
  }

  async value(expression, context = 'watch', more = {}) {
    return (await this.ask('evaluate', { expression, context, frameId: this.frames?.[0].id, ...more })).result;
  }

  async scope(name, frame = 0) {
    const { scopes } = await this.ask('scopes', { frameId: this.frames[frame].id });
    return scopes.find((scope) => scope.name === name);
  }

  /** Follows names down from a scope, and gives the last row with its parent's reference. */
  async variable(scope, ...names) {
    let row = await this.scope(scope);
    for (const name of names) {
      const parent = row.variablesReference;
      row = { ...(await this.children(row)).find((each) => each.name === name), parent };
    }
    return row;
  }

  async children({ variablesReference }, more = {}) {
    return (await this.ask('variables', { variablesReference, ...more })).variables;
  }

  async values(scope, ...names) {
    const rows = await this.children(await this.variable(scope, ...names));
    return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
  }

  async breakAt(...breakpoints) {
    const asked = breakpoints.map((each) => (typeof each === 'number' ? { line: each } : each));
    return (await this.ask('setBreakpoints', { source: { path: this.program }, breakpoints: asked })).breakpoints;
  }

  async breakOn(...breakpoints) {
    const asked = breakpoints.map((each) => (typeof each === 'string' ? { name: each } : each));
    return (await this.ask('setFunctionBreakpoints', { breakpoints: asked })).breakpoints;
  }

  async tickBoxes(...filters) {
    const filterOptions = filters.map((each) => (typeof each === 'string' ? { filterId: each } : each));
    return (await this.ask('setExceptionBreakpoints', { filters: [], filterOptions })).breakpoints;
  }

  /** Ends the configuration, and waits for the first stop. */
  async begin() {
    await this.ask('configurationDone');
    return this.halt();
  }
}

export async function connect(abilities = {}, { ownProcess = true } = {}) {
  const client = new Debugger();
  await (ownProcess ? client.start() : client.startHere());
  client.capabilities = await client.ask('initialize', { ...ABILITIES, ...abilities });
  return client;
}

/**
 * Launches a file with this text, or the prompt without one. Breakpoints come next, then `begin`. The adapter runs
 * in this process, unless the test asks for `ownProcess`, for a language or for a student's code.
 */
export async function launched(text, { file = 'lab.memlab', abilities, ownProcess = false, ...options } = {}) {
  ownProcess ||= Boolean(abilities?.locale ?? options.lang) || STUDENT_CODE.some((name) => name in options);
  const client = await connect(abilities, { ownProcess });
  if (text !== undefined) client.program = join(folderWith({ [file]: text }), file);
  await client.ask('launch', { program: client.program, views: true, ...options });
  return client;
}

/** A session that is stopped before this line. */
export async function stoppedAt(line, text, options) {
  const client = await launched(text, options);
  await client.breakAt(line);
  await client.begin();
  await client.breakAt();
  return client;
}
