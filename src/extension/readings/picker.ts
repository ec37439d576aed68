/** Asks how a trace is to be read, and shows the first pages that each answer gives. */
import { posix } from 'node:path';
import * as vscode from 'vscode';
import { flagsOf } from '../../base/flags';
import { t } from '../../base/messages';
import type { ReadingChoice } from '../../model/reading-choice';
import { withoutLinks } from '../commands';
import type { Input, Preview, ReadingOptions } from './preview';

type Previewer = (options: ReadingOptions) => Promise<Preview>;

/** Undefined if the user cancels. */
export async function pickReading(
  { uri }: Input,
  readings: readonly ReadingChoice[],
  preview: Previewer,
): Promise<ReadingOptions | undefined> {
  const title = t('How should {0} be read?', posix.basename(uri.path));
  const items = readings.map((reading) => ({
    label: reading.description,
    description:
      reading.message === undefined ? t('as it is read without options') : flagsOf(reading.options).join(' '),
    detail: withoutIcons(outcomeOf(reading)),
    reading,
  }));
  const own = { label: t('Name the columns yourself...'), reading: undefined };
  const placeHolder = t('Your choice is remembered for this file');
  const picked = await vscode.window.showQuickPick([...items, own], { title, placeHolder, ignoreFocusOut: true });
  if (!picked) return undefined;
  const { reading } = picked;
  if (reading && !reading.guessesPageSize) return reading.options;

  const ask = (name: 'columns' | 'radix' | 'pageSize', prompt: string, value: string, before: ReadingOptions) =>
    askOption({ title, prompt, value }, (typed) => preview({ ...before, [name]: typed }));
  let options: ReadingOptions = reading?.options ?? {};
  if (!reading) {
    const prompt = t(
      'The columns in order, from: page, address, digits, access, process, size, skip, frames, policy, count',
    );
    const columns = await ask('columns', prompt, readings[0]?.options.columns?.join(',') ?? 'page', options);
    if (columns === undefined) return undefined;
    options = { columns };
    const [guess] = (await preview(options)).readings;
    if (!guess?.options.columns?.includes('address')) return options;
    const radix = await ask(
      'radix',
      t('The base of the addresses: 2, 8, 10 or 16'),
      String(guess.options.radix),
      options,
    );
    if (radix === undefined) return undefined;
    options = { columns, radix };
  }
  const pageSize = await ask(
    'pageSize',
    t('The page size, such as 256 or 4K'),
    String(reading?.options.pageSize ?? 4096),
    options,
  );
  return pageSize === undefined ? undefined : { ...options, pageSize };
}

/** What is typed is tried on the file, and the box shows the first pages or the error. */
function askOption(
  box: vscode.InputBoxOptions,
  attempt: (typed: string) => Promise<Preview>,
): Thenable<string | undefined> {
  return vscode.window.showInputBox({
    ...box,
    ignoreFocusOut: true,
    async validateInput(typed) {
      const { readings, error } = await attempt(typed);
      const [reading] = readings;
      if (!reading) return withoutLinks(error ?? '');
      const { Error, Info } = vscode.InputBoxValidationSeverity;
      return { message: withoutLinks(outcomeOf(reading)), severity: reading.error ? Error : Info };
    },
  });
}

function outcomeOf({ first, error }: ReadingChoice): string {
  return error ?? (first.length > 0 ? t('first pages: {0}', first.join(' ')) : '');
}

/** A list turns `$(name)` into an icon, and an error may quote the file. */
function withoutIcons(text: string): string {
  return text.replaceAll('$(', '\\$(');
}
