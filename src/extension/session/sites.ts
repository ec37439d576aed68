import * as vscode from 'vscode';
import type { Site } from '../../model/allocator-state';
import type { LabSession } from './lab-session';

/**
 * Shows the line at which a call was made, in the editor that has its file if there is one.
 * With `focus` the cursor goes to its column, ready for typing.
 */
export async function revealSite(session: LabSession | undefined, site: Site, { focus = false } = {}): Promise<void> {
  const uri = session && site.line > 0 ? await sourceOf(session, site) : undefined;
  if (!uri) return;
  const document = await vscode.workspace.openTextDocument(uri);
  const line = document.lineAt(Math.min(site.line, document.lineCount) - 1);
  const holder = vscode.window.tabGroups.all.find((group) =>
    group.tabs.some(({ input }) => input instanceof vscode.TabInputText && input.uri.toString() === uri.toString()),
  );
  const cursor = line.range.start.translate(0, focus ? site.column - 1 : line.firstNonWhitespaceCharacterIndex);
  await vscode.window.showTextDocument(document, {
    selection: new vscode.Range(focus ? cursor : line.range.end, cursor),
    viewColumn: holder?.viewColumn ?? vscode.ViewColumn.One,
    preserveFocus: !focus,
  });
}

async function sourceOf(session: LabSession, site: Site): Promise<vscode.Uri | undefined> {
  if (site.source === undefined) return session.program;
  if (site.source === 'boot' || site.source === 'console') return undefined;
  if (site.source !== 'shell') return vscode.Uri.file(site.source);
  return vscode.debug.asDebugSourceUri(await session.request('memoryLab/siteSource', { site }), session.debug);
}
