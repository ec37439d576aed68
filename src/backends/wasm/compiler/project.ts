/** The folder that a source file belongs to, and the C files in it. Nothing outside it is ever read. */
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { isSourceFile } from '../../../model/source-files';

const INCLUDABLE = /\.(h|hh|hpp|hxx|inc|def|inl|c|cc|cpp|cxx)$/i;
const TOP_MARKS = ['.git', 'Makefile', 'makefile', 'CMakeLists.txt', 'include'];
/** Names of folders that are a part of a project, and never the whole of it. */
const PARTS = /^(src|source|kernel|mem|memory|mm|lib|libs|os|myos|sys|core)$/i;
const LEVELS_TO_A_MARK = 3;
const MOST_ENTRIES = 20_000;

/** This cannot be mistaken for a path, because paths are absolute. */
export const OUTSIDE = 'outside';

export class Project {
  private listed: string[] | undefined;

  /** `root` is a real path. */
  constructor(readonly root: string) {}

  /** Its source files, those nearest to `path` first. */
  sourcesNear(path: string): string[] {
    return nearestFirst(this.files.filter(isSourceFile), path);
  }

  /**
   * The file that `#include "name"` in `from` means: beside it, or else anywhere in the project, as with -I.
   * Backslashes and letter case count as on Windows. It is OUTSIDE if that file is not in the project.
   */
  include(name: string, from: string): string | undefined {
    const written = name.replace(/\\+/g, '/');
    const beside = resolve(dirname(from), written);
    const isListed = (wanted: string) => (file: string) => file.toLowerCase() === wanted.toLowerCase();
    if (this.holds(beside) && INCLUDABLE.test(beside) && existsSync(beside)) {
      const real = realpathSync.native(beside);
      return this.holds(real) ? real : OUTSIDE;
    }
    const ending = `${sep}${written.replace(/^(\.\.?\/)+/, '').replaceAll('/', sep)}`.toLowerCase();
    const elsewhere = this.files.filter((file) => file.toLowerCase().endsWith(ending));
    const found = this.files.find(isListed(beside)) ?? nearestFirst(elsewhere, from)[0];
    return found ?? (this.holds(beside) ? undefined : OUTSIDE);
  }

  holds(path: string): boolean {
    const inside = relative(this.root, path);
    return inside.split(sep)[0] !== '..' && !isAbsolute(inside);
  }

  /** Links are not followed, since one could lead outside. */
  private get files(): string[] {
    if (this.listed) return this.listed;
    const files: string[] = (this.listed = []);
    const folders = [this.root];
    let seen = 0;
    for (const folder of folders) {
      for (const entry of entriesOf(folder)) {
        if (++seen > MOST_ENTRIES) return files;
        const path = join(folder, entry.name);
        if (entry.isFile() && INCLUDABLE.test(entry.name)) files.push(path);
        const isSearched = !/^(\.|node_modules$)/.test(entry.name) && !isSharedFolder(this.root);
        if (entry.isDirectory() && isSearched) folders.push(path);
      }
    }
    return files;
  }
}

/** Starts at the source's folder, and goes up while something shows that the folder above is part of the project. */
export function projectRoot(source: string): string {
  let root = dirname(source);
  while (!existsSync(join(root, '.git'))) {
    const above = ancestors(root).slice(0, LEVELS_TO_A_MARK);
    const marked = above.find((folder) => TOP_MARKS.some((mark) => existsSync(join(folder, mark))));
    const next = PARTS.test(basename(root)) ? above[0] : isWhole(root, marked) ? undefined : marked;
    if (next === undefined) break;
    root = next;
  }
  return root;
}

/** A folder with its own Makefile is a whole project, unless the folder directly above has one too. */
function isWhole(folder: string, marked: string | undefined): boolean {
  const builds = (each: string) =>
    ['Makefile', 'makefile', 'CMakeLists.txt'].some((name) => existsSync(join(each, name)));
  return builds(folder) && !(marked === dirname(folder) && builds(marked));
}

function ancestors(folder: string): string[] {
  const parent = dirname(folder);
  return isSharedFolder(folder) || isSharedFolder(parent) ? [] : [parent, ...ancestors(parent)];
}

/** A folder that holds many projects and is not a project itself, such as a drive or the home folder. */
function isSharedFolder(folder: string): boolean {
  const isNearTop = dirname(dirname(folder)) === dirname(folder) && sep === '/';
  return isNearTop || dirname(folder) === folder || [homedir(), tmpdir()].some((each) => relative(each, folder) === '');
}

function entriesOf(folder: string) {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    return [];
  }
}

function nearestFirst(files: readonly string[], from: string): string[] {
  const distance = (file: string): number => {
    const steps = relative(dirname(from), dirname(file)).split(sep).filter(Boolean);
    return steps.reduce((sum, step) => sum + (step === '..' ? 100 : 1), 0);
  };
  return files.toSorted((a, b) => distance(a) - distance(b));
}
