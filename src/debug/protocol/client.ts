import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Place } from '../../base/input-error';
import { baseName, localPath } from './paths';
import type { InitializeArguments, OutputEventBody } from './requests';

export const THREAD_ID = 1;

/** The editor at the other end: what it supports, and how it counts. In our code, lines and columns count from 1. */
export class Client {
  abilities: Partial<InitializeArguments> = {};
  private terminated = false;

  constructor(readonly send: (event: string, body?: object) => void) {}

  toClient({ line, column }: Place): Place {
    return { line: line - this.lineShift, column: column - this.columnShift };
  }

  fromClient(line: number, column?: number): Place {
    return { line: line + this.lineShift, column: column === undefined ? 1 : column + this.columnShift };
  }

  source(pathOrUri: string): Dap.Source {
    const name = baseName(pathOrUri);
    if (localPath(pathOrUri) !== pathOrUri) return { name, path: pathOrUri };
    const path = /^[a-z]:[\\/]/i.test(pathOrUri) ? pathOrUri : resolve(pathOrUri);
    return { name, path: this.abilities.pathFormat === 'uri' ? pathToFileURL(path).href : path };
  }

  output(
    category: 'stdout' | 'stderr' | 'console',
    output: string,
    source?: Dap.Source,
    place?: Place,
    routine = false,
  ): void {
    const where = source && place && { source, ...this.toClient(place) };
    this.send('output', { category, output, ...where, ...(routine && { routine }) } satisfies OutputEventBody);
  }

  stopped(body: Omit<Dap.StoppedEvent['body'], 'threadId'>): void {
    this.send('stopped', { ...body, threadId: THREAD_ID, allThreadsStopped: true });
  }

  /** Only for a resume that the client did not ask for. */
  continued(): void {
    this.send('continued', { threadId: THREAD_ID, allThreadsContinued: true });
  }

  /** Asks for the variables again, after an edit. */
  invalidate(): void {
    if (this.abilities.supportsInvalidatedEvent) this.send('invalidated', { areas: ['variables'] });
  }

  /** Says once that the session is over. */
  terminate(exitCode?: number): void {
    if (this.terminated) return;
    this.terminated = true;
    if (exitCode !== undefined) this.send('exited', { exitCode });
    this.send('terminated');
  }

  /** A restart may come after the end. */
  revive(): void {
    this.terminated = false;
  }

  private get lineShift(): number {
    return this.abilities.linesStartAt1 === false ? 1 : 0;
  }

  private get columnShift(): number {
    return this.abilities.columnsStartAt1 === false ? 1 : 0;
  }
}
