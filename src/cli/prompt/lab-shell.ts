/** `memory-lab shell` */
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../base/input-error';
import { t } from '../../base/messages';
import { analyse } from '../../language/analyse';
import { fold } from '../../language/fold';
import { INFIX, isOpener } from '../../language/parser/token';
import { commandNames } from '../../runtime/builtins/shell';
import { Emulator } from '../../runtime/targets/emulator';
import { formatValue } from '../../runtime/values/format-value';
import type { Listener } from '../../runtime/interpreter/listener';
import { visibleNames } from '../../runtime/interpreter/lookup';
import { promptExecution, runEntry } from '../../runtime/interpreter/run';
import { checkedSettings } from '../../runtime/scripts/options';
import { declaredText } from '../../runtime/shell/declared';
import { narrated } from '../running/narrator';
import { inFile } from '../support/errors';
import { timeoutSeconds, type InputFlags } from '../support/options';
import { stdout } from '../support/output';
import { completeEntry } from './completion';
import { openPrompt, PROMPT_FILE, reportMistake, reportProblem, type Prompt } from './prompt';

const LEAVE = ['exit', 'quit'];
/** Without a limit, an unclosed bracket would make a whole script one entry, and each line would be slower to read. */
const MOST_ENTRY_LINES = 500;

export async function labShell(flags: InputFlags & { readonly explain?: true }): Promise<void> {
  const settings = checkedSettings(flags);
  const timeout = timeoutSeconds(flags);
  const other = (['size', 'base', 'rover', 'overlap'] as const).find((name) => settings[name] !== undefined);
  if (other) throw new InputError(t('{0} works only with shell --coremap', `--${other}`));

  let firstLine = 1;
  const screen = new Screen();
  const emulator = new Emulator(settings);
  const listener: Listener = {
    output: (text) => screen.write(text),
    problem(problem) {
      screen.endLine();
      reportProblem(prompt, problem, firstLine);
    },
  };
  const execution = promptExecution(emulator, flags.explain ? narrated(listener, emulator.context) : listener);
  const prompt = openPrompt({
    historySuffix: '',
    complete: (line) =>
      completeEntry(line, visibleNames(undefined, execution.consoleScope), [...commandNames(emulator), ...LEAVE]),
  });
  const between = async (): Promise<void> => {
    await setImmediate();
    if (prompt.interrupted) throw new InputError(t('interrupted'));
  };

  if (prompt.interactive)
    stdout.line(
      t('Type a statement such as malloc(16), or a command. Type cmd to list the commands, or exit to quit.'),
    );
  for (let entry = await readEntry(prompt); entry; entry = await readEntry(prompt)) {
    const text = entry.join('\n');
    if (LEAVE.includes(text.trim())) break;
    try {
      const value = text.trim() ? await runEntry(execution, text, { timeoutSeconds: timeout, between }) : undefined;
      screen.endLine();
      if (value !== undefined) stdout.line(formatValue(value, 'auto', 4000));
      // A script's output stays only what it prints.
      const declared =
        value === undefined && prompt.interactive && declaredText(text, [execution.consoleScope], 'auto');
      if (declared) stdout.line(declared);
    } catch (error) {
      screen.endLine();
      reportMistake(prompt, error, firstLine);
    }
    firstLine += entry.length;
  }
  prompt.close();
}

/** The lines of one entry: it goes on while a bracket is open or an operator lacks its right side. */
function readEntry(prompt: Prompt): Promise<string[] | undefined> {
  return inFile(PROMPT_FILE, async () => {
    const lines: string[] = [];
    do {
      const line = await prompt.read(lines.length === 0 ? 'lab> ' : '...> ');
      if (line === undefined) return lines.length > 0 ? lines : undefined;
      if (prompt.interrupted) return [];
      lines.push(line);
    } while (lines.length < MOST_ENTRY_LINES && isUnfinished(lines.join('\n')));
    return lines;
  });
}

function isUnfinished(text: string): boolean {
  const { tokens: all, comments } = analyse(text);
  const comment = comments.at(-1)?.image ?? '';
  if (comment.startsWith('/*') && !comment.endsWith('*/')) return true;
  const tokens = all.filter(({ kind }) => kind !== 'line-end' && kind !== 'end');
  // A string without its closing quote includes the closing brackets, so no further line could complete the entry.
  if (tokens.some(({ kind, image }) => kind === 'string' && !/.["']$/.test(fold(image)))) return false;
  const depth = tokens.reduce((open, token) => open + Number(isOpener(token)) - Number(/^[)\]}]$/.test(token.kind)), 0);
  return depth > 0 || INFIX.has(tokens.at(-1)?.kind ?? '');
}

/** The prompt would wipe out a line that `printf` left unfinished. */
class Screen {
  private midLine = false;

  write(text: string): void {
    if (text) this.midLine = !text.endsWith('\n');
    stdout.write(text);
  }

  endLine(): void {
    if (this.midLine) this.write('\n');
  }
}
