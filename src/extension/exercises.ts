/** "New Exercise". */
import * as vscode from 'vscode';
import { InputError } from '../base/input-error';
import { t } from '../base/messages';
import { anySeed, parseSeed, TOPIC_NAMES, TOPICS } from '../exercises/choice';
import { runCommandLine } from './command-line';
import { registerCommands } from './commands';
import { LAB_LANGUAGE } from './session/program';

export function registerExercises(context: vscode.ExtensionContext): void {
  registerCommands(context, {
    newExercise: () => openExercise(context, []),
    newSolvedExercise: () => openExercise(context, ['--answers']),
  });
}

async function openExercise(context: vscode.ExtensionContext, flags: readonly string[]): Promise<void> {
  const chosen = await vscode.window.showQuickPick(
    TOPIC_NAMES.map((topic) => ({ label: TOPICS[topic](), description: topic })),
    { placeHolder: t('Choose the topic of the exercise'), matchOnDescription: true },
  );
  if (!chosen) return;
  const seed = await vscode.window.showInputBox({
    title: chosen.label,
    prompt: t('The seed chooses the problem. Keep this one, or type the one that your teacher gave you.'),
    value: String(anySeed()),
    validateInput: complaintAboutSeed,
  });
  if (seed === undefined) return;
  const args = ['exercise', chosen.description, '--seed', seed, ...flags];
  const { exitCode, stdout, stderr } = await runCommandLine(context, args);
  if (exitCode !== 0) throw new Error(stderr);
  const document = await vscode.workspace.openTextDocument({ language: LAB_LANGUAGE, content: stdout });
  await vscode.window.showTextDocument(document);
}

function complaintAboutSeed(typed: string): string | undefined {
  try {
    parseSeed(typed);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
