/** The read-only documents that the extension shows. None of them is a lab to run. */
import * as vscode from 'vscode';

export const BYTES_SCHEME = 'memory-lab-bytes';
/** VS Code's scheme for the sources that an adapter supplies, such as the outline of an algorithm. */
const LISTING_SCHEME = 'debug';

export function isOwnDocument({ scheme }: vscode.Uri): boolean {
  return scheme === BYTES_SCHEME || scheme === LISTING_SCHEME;
}

export async function closeListings(session: vscode.DebugSession): Promise<void> {
  const isListing = ({ input }: vscode.Tab) =>
    input instanceof vscode.TabInputText &&
    input.uri.scheme === LISTING_SCHEME &&
    new URLSearchParams(input.uri.query).get('session') === session.id;
  const listings = vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.filter(isListing));
  // The user may have closed one just now.
  await Promise.resolve(vscode.window.tabGroups.close(listings, true)).catch(() => false);
}
