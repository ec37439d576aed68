import { DebugSession, Event, Response } from '@vscode/debugadapter';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { Breakpoints } from '../breakpoints/breakpoints';
import { capabilities } from './capabilities';
import { Client, THREAD_ID } from './client';
import type { Debuggee, Session } from './debuggee';
import { bindBeforeLaunch } from '../lab/binding';
import { launch } from '../launch';
import type { Handlers } from './handlers';
import type { CustomRequests, FailureBody, InitializeArguments, LaunchOptions } from './requests';
import { StateFeed } from './state-feed';

type Handler = (args: never) => unknown;

/** These requests, and a pause, do not wait for earlier requests, because they may have to interrupt them. */
const ENDINGS: ReadonlySet<string> = new Set(['disconnect', 'terminate']);
const RESUMES: ReadonlySet<string> = new Set([
  'continue',
  'next',
  'stepIn',
  'stepOut',
  'stepBack',
  'reverseContinue',
  'restart',
]);

/**
 * The common part of the protocol: the session's life, its breakpoints, and the order of answers. A debuggee does the
 * rest.
 */
export class Adapter extends DebugSession {
  private readonly client = new Client((event, body) => this.sendEvent(new Event(event, body)));
  private readonly session: Session = {
    client: this.client,
    feed: new StateFeed(this.client),
    breakpoints: new Breakpoints(this.client, (breakpoint) =>
      this.debuggee ? this.debuggee.bind(breakpoint) : bindBeforeLaunch(breakpoint),
    ),
    hex: undefined,
  };

  private options: LaunchOptions | undefined;
  private debuggee: Debuggee | undefined;
  private started: Debuggee | undefined;
  private configured = false;
  private resumesWaiting = 0;
  private queue: Promise<unknown> = Promise.resolve();
  private readonly ending = new AbortController();

  private readonly own: Readonly<Record<string, Handler>> = {
    initialize: (args: InitializeArguments) => {
      this.client.abilities = args;
      if (args.locale) this.speak(args.locale);
      if (!args.ownFilters) return capabilities();
      this.setFilters({ filters: [], filterOptions: args.ownFilters });
      return { ...capabilities(), exceptionBreakpointFilters: [] };
    },
    launch: (options: LaunchOptions) => this.launchOnce(options),
    attach: (options: LaunchOptions) => {
      if (options.stub === undefined) throw new InputError(t('attach needs "stub": the address of a gdb stub'));
      return this.launchOnce(options);
    },
    configurationDone: () => void (this.configured = true),
    restart: async (args: Dap.RestartArguments) => {
      if (!this.options) throw notLaunched();
      await this.closeDebuggee();
      this.client.revive();
      await this.load({ ...this.options, ...args.arguments });
    },
    terminate: () => this.end(),
    disconnect: () => this.end(),
    threads: () => ({ threads: [{ id: THREAD_ID, name: 'Memory Lab' }] }),
    setBreakpoints: (args: Dap.SetBreakpointsArguments) => this.changed(this.session.breakpoints.setLines(args)),
    setFunctionBreakpoints: (args: Dap.SetFunctionBreakpointsArguments) =>
      this.changed(this.session.breakpoints.setFunctions(args)),
    setExceptionBreakpoints: (args: Dap.SetExceptionBreakpointsArguments) => this.changed(this.setFilters(args)),
    setDataBreakpoints: (args: Dap.SetDataBreakpointsArguments) => this.changed(this.session.breakpoints.setData(args)),
    'memoryLab/setWatches': async ({ watches }: CustomRequests['memoryLab/setWatches']['args']) => {
      this.session.breakpoints.setWatches(watches);
      await this.debuggee?.breakpointsChanged();
      return {};
    },
  };

  /** `speak` chooses the language of later messages. */
  constructor(private readonly speak: (language: string) => void) {
    super();
  }

  /** The client has closed the connection, or has asked to disconnect. */
  override shutdown(): void {
    void this.end().finally(() => super.shutdown());
  }

  /** Replaces the library's dispatch, whose default handlers would report success for what is not built. */
  protected override dispatchRequest(request: Dap.Request): void {
    const { command } = request;
    // A pause must not overtake the resume that it is meant to end.
    if (ENDINGS.has(command) || (command === 'pause' && this.started && this.resumesWaiting === 0))
      return void this.answer(request);
    const resumes = Number(RESUMES.has(command));
    this.resumesWaiting += resumes;
    this.queue = this.queue.then(() => this.answer(request)).then(() => (this.resumesWaiting -= resumes));
  }

  private async answer(request: Dap.Request): Promise<void> {
    const response: Dap.Response = new Response(request);
    try {
      response.body = await this.handler(request.command)((request.arguments ?? {}) as never);
    } catch (error) {
      const showUser = ['launch', 'attach', 'restart'].includes(request.command);
      response.success = false;
      response.message = explain(error, request.command);
      // The text is passed as a variable, so that braces in it are not read as part of the format.
      const message = { id: 1, format: '{_message}', variables: { _message: response.message }, showUser };
      const place = showUser && error instanceof InputError ? error.place : undefined;
      response.body = { error: message, place } satisfies FailureBody;
    }
    this.sendResponse(response);
    await this.followUp(request.command, response);
  }

  private handler(command: string): Handler {
    if (Object.hasOwn(this.own, command)) return this.own[command] as Handler;
    if (!this.debuggee) throw notLaunched();
    const { handlers } = this.debuggee;
    if (Object.hasOwn(handlers, command)) return handlers[command as keyof Handlers] as Handler;
    throw new InputError(t('this session cannot do {0}', command));
  }

  /** The events that must come after a response. */
  private async followUp(command: string, { success, message = '' }: Dap.Response): Promise<void> {
    if (command === 'initialize') this.client.send('initialized');
    if (command === 'terminate' || command === 'disconnect') this.client.terminate();
    if (command === 'disconnect') this.shutdown();
    if (!success && this.options && !this.debuggee && ['launch', 'attach', 'restart'].includes(command)) {
      this.client.output('stderr', `${message}\n`);
      this.client.terminate(2);
    }
    if (this.configured && this.debuggee && this.started !== this.debuggee) {
      this.started = this.debuggee;
      this.debuggee.start();
    }
    // Lets what a handler left for after its response begin before the next request.
    await setImmediate();
  }

  private async launchOnce(options: LaunchOptions): Promise<void> {
    if (this.debuggee) throw new InputError(t('this session has been launched already'));
    await this.load(options);
  }

  private async load(options: LaunchOptions): Promise<void> {
    this.options = options;
    if (options.lang) this.speak(options.lang);
    this.session.feed.wanted = options.views === true;
    this.session.hex ??= options.hex;
    this.ending.signal.throwIfAborted();
    this.debuggee = await launch(options, this.session, this.ending.signal);
    if (this.ending.signal.aborted) return this.closeDebuggee();
    const { withdrawn } = this.debuggee;
    if (withdrawn.length > 0) {
      this.client.send('capabilities', { capabilities: Object.fromEntries(withdrawn.map((name) => [name, false])) });
    }
    this.session.breakpoints.rebind();
    this.reportConditions();
    await this.debuggee.breakpointsChanged();
  }

  private setFilters(args: Dap.SetExceptionBreakpointsArguments): Dap.Breakpoint[] {
    const answers = this.session.breakpoints.setFilters(args);
    if (this.debuggee) this.reportConditions();
    return answers;
  }

  /** A client's own list of filters cannot show a mistake in a condition, so it is printed in the console. */
  private reportConditions(): void {
    if (!this.client.abilities.ownFilters) return;
    for (const { filter, refusal } of this.session.breakpoints.refusedConditions) {
      this.client.output('stderr', `${t('The check box {0} will not stop this run: {1}', filter, refusal)}\n`);
    }
  }

  private async changed(breakpoints: Dap.Breakpoint[]): Promise<{ breakpoints: Dap.Breakpoint[] }> {
    await this.debuggee?.breakpointsChanged();
    return { breakpoints };
  }

  private async end(): Promise<void> {
    this.ending.abort(new InputError(t('the session has ended')));
    // A launch that is under way closes what it started.
    await (this.debuggee ? this.closeDebuggee() : this.queue);
  }

  private async closeDebuggee(): Promise<void> {
    const { debuggee } = this;
    this.debuggee = undefined;
    await debuggee?.close();
  }
}

function notLaunched(): InputError {
  return new InputError(t('no program is running'));
}

function explain(error: unknown, command: string): string {
  if (error instanceof InputError) return error.message;
  return t(
    'the request {0} could not be carried out: {1}',
    command,
    error instanceof Error ? error.message : String(error),
  );
}
