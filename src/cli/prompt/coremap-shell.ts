/** `memory-lab shell --coremap` */
import { t } from '../../base/messages';
import { fold } from '../../language/fold';
import { readCommand } from '../../language/traces/commands';
import { blankComments, splitLine } from '../../language/traces/words';
import { Emulator } from '../../runtime/targets/emulator';
import { CoremapCommands } from '../../runtime/scripts/coremap-commands';
import { checkedSettings } from '../../runtime/scripts/options';
import { inFile } from '../support/errors';
import type { InputFlags } from '../support/options';
import { stdout } from '../support/output';
import { matching } from './completion';
import { openPrompt, PROMPT_FILE, reportMistake, reportProblem, type Prompt } from './prompt';

export async function coremapShell(flags: InputFlags & { readonly explain?: true }): Promise<void> {
  const emulator = new Emulator();
  const { context } = emulator;
  const commands = new CoremapCommands(emulator, checkedSettings(flags));
  commands.start();
  if (flags.explain) context.observer = (decision) => context.print(`  ${decision.say()}`);

  const prompt = openPrompt({ historySuffix: '_coremap', complete: (line) => matching(line, ['m ', 'f ', 'h', 'q']) });
  if (prompt.interactive) stdout.line(t('Type m SIZE to allocate, f SIZE ADDRESS to free, h for help, or q to quit.'));
  show(emulator, prompt);
  let inComment = false;
  for (let line = 1; ; line++) {
    const typed = await inFile(PROMPT_FILE, () => prompt.read('coremap> '));
    if (typed === undefined) break;
    const { text, open } = blankComments(fold(typed), inComment);
    inComment = open && !prompt.interactive;
    try {
      const command = readCommand(splitLine(text, line));
      if (!command) continue;
      if (command.letter === 'q') break;
      context.site = { line, column: 1 };
      context.call++;
      context.lastError = '';
      commands.perform(commands.operation(command, line));
      show(emulator, prompt);
    } catch (error) {
      reportMistake(prompt, error);
    }
  }
  prompt.close();
}

function show({ context }: Emulator, prompt: Prompt): void {
  for (const notice of context.notices.splice(0)) {
    if (notice.type === 'output') stdout.write(colourTable(notice.text, context.lastError !== ''));
    if (notice.type !== 'failure') continue;
    const severity = notice.kind === 'out-of-memory' ? 'note' : 'error';
    reportProblem(prompt, { ...notice, severity, site: context.site });
  }
}

/** A command's answer is green or red, and the figures of the free table stand out. */
function colourTable(text: string, failed: boolean): string {
  if (/^[mf] -?\d/.test(text)) return text.replace(/.+/, (answer) => stdout.paint(failed ? 'red' : 'green', answer));
  return text.replace(/\b(0x[\da-f]+|\d+)\b/g, (figure) => stdout.paint('yellow', figure));
}
