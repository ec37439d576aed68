/** The Debug Console of a kernel has two jobs: it evaluates, and it is the serial port. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { t } from '../../base/messages';
import { UnknownName } from '../../runtime/interpreter/lookup';
import { NotC } from './expression/errors';

type Answer = Dap.EvaluateResponse['body'];

const MARK = /^\s*[>＞] ?/;
/** Such as `malloc 24`. */
const COMMAND = /^\s*[a-z_]\w*(?:[ \t\r\n]+\w+)+\s*$/i;

export function isForSerialPort({ context = 'repl', expression }: Dap.EvaluateArguments): boolean {
  return context === 'repl' && MARK.test(expression);
}

/** What a terminal sends for a line. */
export function keysFor(line: string): string {
  return `${line.replace(MARK, '').replace(/\r?\n/g, '\r')}\r`;
}

export function sentAtStop(): Answer {
  return { result: t('(sent; the kernel reads it when it runs again)'), variablesReference: 0 };
}

/** At a stop of a kernel that has a shell, a line that can only be a command is sent to it, even without the `>`. */
export async function evaluateOrSend(
  line: string,
  evaluate: () => Promise<Answer>,
  send: () => Answer,
): Promise<Answer> {
  if (line.trim() === '') return send();
  try {
    return await evaluate();
  } catch (error) {
    if (error instanceof NotC && COMMAND.test(line)) return send();
    if (error instanceof UnknownName && error.unknown === line.trim()) {
      error.message = t('{0} (to send it to the serial port, type > {1})', error.message, error.unknown);
    }
    throw error;
  }
}
