/** Where a trace can be read in several ways, the user chooses once, and the workspace remembers it. */
import * as vscode from 'vscode';
import { flagsOf } from '../../base/flags';
import { t } from '../../base/messages';
import type { LaunchOptions } from '../../debug/protocol/requests';
import type { ReadingChoice } from '../../model/reading-choice';
import { registerCommands } from '../commands';
import { unsavedText } from '../session/program';
import { pickReading } from './picker';
import { preview, type Input, type ReadingOptions } from './preview';

interface Remembered {
  /** What the file looked like. Once it has another form, the choice no longer holds. */
  readonly question: string;
  readonly options: ReadingOptions;
}

const keyOf = (uri: vscode.Uri): string => `reading ${uri.toString()}`;

export function registerReadings(context: vscode.ExtensionContext): void {
  registerCommands(context, {
    async chooseReading(file?: unknown) {
      const uri = file instanceof vscode.Uri ? file : vscode.window.activeTextEditor?.document.uri;
      if (!uri) throw new Error(t('Open a trace first.'));
      const input = { uri, text: await unsavedText(uri) };
      const { readings, error } = await preview(context, input, {});
      if (!error && !readings[0]?.options.columns) {
        throw new Error(
          t(
            'Only a page trace can be read in several ways. This file is read as: {0}',
            readings[0]?.description ?? t('a lab'),
          ),
        );
      }
      await choose(context, input, readings);
    },
  });
}

/**
 * The options to add to `given` for running this file: none, the remembered ones, or those that the user chooses now.
 * Undefined if the user cancels.
 */
export async function readingFor(
  context: vscode.ExtensionContext,
  uri: vscode.Uri | undefined,
  given: LaunchOptions,
): Promise<ReadingOptions | undefined> {
  const isSettled = given.columns !== undefined || given.radix !== undefined;
  if (!uri || isSettled || /\.memlab$/i.test(uri.path)) return {};
  const input = { uri, text: given.text ?? (await unsavedText(uri)) };
  // A pipe can be read only once.
  if (input.text === undefined && !(await isOrdinaryFile(uri))) return {};
  const { pageSize, frames } = given;
  const { readings } = await preview(context, input, { pageSize, frames });
  const remembered = context.workspaceState.get<Remembered>(keyOf(uri));
  if (remembered?.question === questionOf(readings)) return remembered.options;
  return readings.length > 1 ? choose(context, input, readings, { pageSize, frames }) : {};
}

async function choose(
  context: vscode.ExtensionContext,
  input: Input,
  readings: readonly ReadingChoice[],
  given = {},
): Promise<ReadingOptions | undefined> {
  const options = await pickReading(input, readings, (more) => preview(context, input, { ...given, ...more }));
  if (options)
    await context.workspaceState.update(keyOf(input.uri), {
      question: questionOf(readings),
      options,
    } satisfies Remembered);
  return options;
}

function questionOf(readings: readonly ReadingChoice[]): string {
  return JSON.stringify(readings.map(({ options }) => [options.columns, options.radix]));
}

function isOrdinaryFile(uri: vscode.Uri): Thenable<boolean> {
  return vscode.workspace.fs.stat(uri).then(
    ({ type, size }) => (type & vscode.FileType.File) !== 0 && size > 0,
    () => false,
  );
}

/** The same as arguments for `compare` or `report`, unless `args` say already how to read the file. */
export async function readingFlags(
  context: vscode.ExtensionContext,
  uri: vscode.Uri,
  args: readonly string[],
): Promise<string[] | undefined> {
  if (args.some((arg) => /^--(columns|radix|page-size)=/.test(arg))) return [];
  const options = await readingFor(context, uri, {});
  return options && flagsOf(options);
}
