import type * as vscode from 'vscode';
import { flagsOf } from '../../base/flags';
import type { LaunchOptions } from '../../debug/protocol/requests';
import type { ReadingChoice } from '../../model/reading-choice';
import { runCommandLine } from '../command-line';

export type ReadingOptions = Pick<LaunchOptions, 'columns' | 'radix' | 'pageSize' | 'frames'>;

/** A file, and its text if the disk does not have that. */
export interface Input {
  readonly uri: vscode.Uri;
  readonly text: string | undefined;
}

export interface Preview {
  /** The reading that `options` choose comes first. There is none for a lab, or with an `error`. */
  readonly readings: readonly ReadingChoice[];
  readonly error?: string;
}

/** Asks the command how it would read the file. */
export async function preview(
  context: vscode.ExtensionContext,
  { uri, text }: Input,
  options: ReadingOptions,
): Promise<Preview> {
  const args = ['run', '--preview', '--json', ...flagsOf(options), '--', text === undefined ? uri.fsPath : '-'];
  const { stdout, stderr } = await runCommandLine(context, args, { input: text });
  if (!stdout) return { readings: [], error: stderr.trim() };
  const { readings = [], error } = JSON.parse(stdout) as { readings?: ReadingChoice[]; error?: { message: string } };
  return { readings, error: error?.message };
}
