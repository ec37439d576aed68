import * as vscode from 'vscode';

const MOST_FOLDERS = 2000;

/** The workspace's files with this ending, such as `.elf`. */
export async function filesEndingIn(ending: string, most = Infinity): Promise<vscode.Uri[]> {
  try {
    return await vscode.workspace.findFiles(`**/*${ending}`, '**/node_modules/**', most < Infinity ? most : undefined);
  } catch {
    // The editor searches with ripgrep, which some builds of it lack.
    return walkFolders(ending, most);
  }
}

/** Searches the nearest folders first. It skips links and hidden folders. */
async function walkFolders(ending: string, most: number): Promise<vscode.Uri[]> {
  const folders = vscode.workspace.workspaceFolders?.map(({ uri }) => uri) ?? [];
  const found: vscode.Uri[] = [];
  for (const folder of folders) {
    const entries = await Promise.resolve(vscode.workspace.fs.readDirectory(folder)).catch(() => []);
    for (const [name, type] of entries) {
      const uri = vscode.Uri.joinPath(folder, name);
      if (type & vscode.FileType.File && name.endsWith(ending) && found.push(uri) >= most) return found;
      const isSearched = type === vscode.FileType.Directory && name !== 'node_modules' && !name.startsWith('.');
      if (isSearched && folders.length < MOST_FOLDERS) folders.push(uri);
    }
  }
  return found;
}
