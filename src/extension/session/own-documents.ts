/** The read-only documents that the extension shows. None of them is a lab to run. */
import * as vscode from 'vscode';

export const BYTES_SCHEME = 'memory-lab-bytes';
/** VS Code's scheme for the sources that an adapter supplies, such as the outline of an algorithm. */
const LISTING_SCHEME = 'debug';

export function isOwnDocument({ scheme }: vscode.Uri): boolean {
  return scheme === BYTES_SCHEME || scheme === LISTING_SCHEME;
}

export function closeListings({ id }: vscode.DebugSession): Promise<void> {
  return closeTabs(
    ({ scheme, query }) => scheme === LISTING_SCHEME && new URLSearchParams(query).get('session') === id,
  );
}

export function closeDumps(): Promise<void> {
  return closeTabs(({ scheme }) => scheme === BYTES_SCHEME);
}

async function closeTabs(isMeant: (uri: vscode.Uri) => boolean): Promise<void> {
  const tabs = vscode.window.tabGroups.all
    .flatMap((group) => group.tabs)
    .filter(({ input }) => input instanceof vscode.TabInputText && isMeant(input.uri));
  // The user may have closed one just now.
  await Promise.resolve(vscode.window.tabGroups.close(tabs, true)).catch(() => false);
}
