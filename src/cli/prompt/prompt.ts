/** Lines from a person at a terminal, or from a pipe. */
import { createInterface, type CompleterResult, type Interface } from 'node:readline';
import { isatty } from 'node:tty';
import { InputError } from '../../base/input-error';
import { pathSource } from '../../language/traces/byte-source';
import { Cursor } from '../../language/traces/cursor';
import { Pieces } from '../../language/traces/pieces';
import type { Problem } from '../../runtime/interpreter/listener';
import { describeError, EXIT, printError } from '../support/errors';
import { flush, stdout } from '../support/output';
import { nameOf, printProblem } from '../support/remarks';
import { History, HISTORY_LINES } from './history';

export interface PromptOptions {
  /** Gives each kind of prompt its own history file. */
  readonly historySuffix: string;
  /** The completions for the word that ends `line`. */
  readonly complete: (line: string) => CompleterResult;
}

export interface Prompt {
  readonly interactive: boolean;
  /** Set by Ctrl+C, until the next `read`. */
  readonly interrupted: boolean;
  /** The next line, or undefined at the end. Ctrl+C gives an empty line. */
  read(prompt: string): Promise<string | undefined>;
  close(): void;
}

export const PROMPT_FILE = nameOf('-');

export function openPrompt(options: PromptOptions): Prompt {
  return isatty(0) && isatty(1) ? new TerminalPrompt(options) : pipedPrompt();
}

/** Reports a line's mistake; the session goes on. `firstLine` is where the entry began in a piped script. */
export function reportMistake(prompt: Prompt, error: unknown, firstLine = 1): void {
  if (!(error instanceof InputError)) throw error;
  const { message, line = 1, column } = describeError(error);
  if (prompt.interactive) return stdout.line(`${stdout.paint('red', 'error')}: ${message}`);
  printError({ message, file: PROMPT_FILE, line: firstLine + line - 1, column });
  process.exitCode = EXIT.unusable;
}

/** Memory errors set the exit code of a piped script. At a terminal they do not, because the user has seen them. */
export function reportProblem(prompt: Prompt, problem: Problem, firstLine = 1): void {
  const { severity, kind, message, site } = problem;
  if (prompt.interactive)
    return stdout.line(`${stdout.paint(severity === 'error' ? 'red' : 'yellow', `${severity} ${kind}`)}: ${message}`);
  printProblem(PROMPT_FILE, { ...problem, site: { line: firstLine + site.line - 1, column: site.column } });
  if (severity === 'error') process.exitCode ??= EXIT.failed;
}

function pipedPrompt(): Prompt {
  let cursor: Cursor | undefined;
  const open = (): Cursor => {
    const source = pathSource('-', flush);
    source.readOnce?.();
    return new Cursor(new Pieces(source));
  };
  return {
    interactive: false,
    interrupted: false,
    read: () => Promise.resolve((cursor ??= open()).takeText()),
    close: () => undefined,
  };
}

class TerminalPrompt implements Prompt {
  readonly interactive = true;
  interrupted = false;
  private readonly readline: Interface;
  /** Several lines may be pasted at once. */
  private readonly typed: string[] = [];
  private closed = false;
  private wake: (() => void) | undefined = undefined;

  constructor({ historySuffix, complete }: PromptOptions) {
    const history = new History(historySuffix);
    this.readline = createInterface({
      input: process.stdin,
      output: process.stdout,
      completer: complete,
      history: history.load(),
      historySize: HISTORY_LINES,
      removeHistoryDuplicates: true,
    })
      .on('history', (lines) => history.save(lines))
      .on('line', (line) => {
        this.typed.push(line);
        this.wake?.();
      })
      .on('SIGINT', () => this.interrupt())
      .on('close', () => {
        if (this.wake) stdout.line();
        this.closed = true;
        this.wake?.();
      });
  }

  async read(prompt: string): Promise<string | undefined> {
    this.interrupted = false;
    if (this.typed.length === 0 && !this.closed) {
      this.readline.setPrompt(stdout.paint('cyan', prompt));
      this.readline.prompt(true);
      await new Promise<void>((resolve) => (this.wake = resolve));
      this.wake = undefined;
    }
    return this.typed.shift() ?? (this.closed ? undefined : '');
  }

  close(): void {
    this.readline.close();
  }

  /** Drops what is half typed, and what was pasted after a line that is still running. */
  private interrupt(): void {
    this.interrupted = true;
    this.typed.length = 0;
    if (this.wake) {
      this.readline.write(null, { ctrl: true, name: 'e' });
      this.readline.write(null, { ctrl: true, name: 'u' });
    }
    stdout.line('^C');
    this.wake?.();
  }
}
