import { resolve } from 'node:path';
import * as vscode from 'vscode';

export const DEBUG_TYPE = 'memory-lab';
export const LAB_LANGUAGE = 'memory-lab';

/** A scheme has two letters or more, unlike a Windows drive. */
const URI = /^[a-z][a-z\d+.-]+:/i;

/** What a launch configuration's `program` names: a URI, an untitled editor or a path, relative to `folder`. */
export function programUri(program: unknown, folder?: vscode.Uri): vscode.Uri | undefined {
  if (typeof program !== 'string' || program === '') return undefined;
  if (URI.test(program)) return vscode.Uri.parse(program);
  const untitled = vscode.workspace.textDocuments.find((open) => open.isUntitled && open.fileName === program);
  return untitled?.uri ?? vscode.Uri.file(absolutePath(program, folder));
}

export function isLabOrTrace({ languageId }: vscode.TextDocument): boolean {
  return languageId.startsWith(LAB_LANGUAGE);
}

export function absolutePath(path: string, folder: vscode.Uri | undefined): string {
  return resolve(folder?.fsPath ?? '', path);
}

/** The editor's text, where the adapter cannot read the same from the disk. */
export async function unsavedText(uri: vscode.Uri | undefined): Promise<string | undefined> {
  if (!uri) return undefined;
  return uri.scheme === 'file' ? editedText(uri) : (await vscode.workspace.openTextDocument(uri)).getText();
}

/** The same for a document that is open already. */
export function editedText(uri: vscode.Uri | undefined): string | undefined {
  const document = vscode.workspace.textDocuments.find((open) => open.uri.toString() === uri?.toString());
  return document && (document.isDirty || document.uri.scheme !== 'file') ? document.getText() : undefined;
}
