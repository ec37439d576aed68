/** The C files to start from. Only a file on a disk can be compiled, so these are saved and not just opened. */
import { existsSync } from 'node:fs';
import * as vscode from 'vscode';
import { t } from '../../base/messages';

const PRINTING = 'void myPrintk(const char *format, ...);';

export function cExamples(): { label: string; detail: string }[] {
  return [
    { label: 'dPartition.c', detail: t('C: blocks of any size in a chain of EMBs, as in the USTC lab') },
    { label: 'eFPartition.c', detail: t('C: blocks of one size in a chain of EEBs, as in the USTC lab') },
    { label: 'coremap.c', detail: t('C: lmalloc and lfree by next fit, as in the SJTU lab') },
    { label: 'mm.c', detail: t('C: malloc with boundary tags, as in the CS:APP lab') },
  ];
}

/** Into the open folder. Without one, or if the name is taken, the user chooses the place. */
export async function saveCExample({ extensionUri }: vscode.ExtensionContext, name: string): Promise<void> {
  const folder = vscode.workspace.workspaceFolders?.find(({ uri }) => uri.scheme === 'file')?.uri;
  const usual = folder && vscode.Uri.joinPath(folder, name);
  const place =
    usual && !existsSync(usual.fsPath)
      ? usual
      : await vscode.window.showSaveDialog({ defaultUri: usual ?? vscode.Uri.file(name) });
  if (!place) return;
  const { fs } = vscode.workspace;
  const original = vscode.Uri.joinPath(extensionUri, 'examples', name.includes('Partition') ? 'kernel' : 'c', name);
  // The partitions are those of the example kernel, and need only its myPrintk.
  const text = new TextDecoder().decode(await fs.readFile(original)).replace('#include "kernel.h"', PRINTING);
  await fs.writeFile(place, new TextEncoder().encode(text));
  await vscode.window.showTextDocument(place);
}
