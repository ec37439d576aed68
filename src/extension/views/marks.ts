/** How a row's mark looks: a badge and words, so that colour is never the only sign. */
import * as vscode from 'vscode';
import { t } from '../../base/messages';
import type { Mark } from '../trees/node';

const SCHEME = 'memory-lab-mark';

interface Look {
  readonly words: string;
  readonly badge?: string;
  readonly colour?: string;
  /** Takes the place of a leaf's own icon. */
  readonly icon?: string;
}

export function lookOf(mark: Mark): Look {
  switch (mark) {
    case 'new':
      return { words: t('new'), badge: '+', colour: 'memoryLab.newForeground' };
    case 'changed':
      return { words: t('changed'), badge: 'Δ', colour: 'memoryLab.changedForeground' };
    case 'inside':
      return { words: t('has changes'), badge: '•' };
    case 'damaged':
      return { words: t('damaged'), badge: '!', colour: 'list.errorForeground' };
    case 'unmerged':
      return { words: t('not merged'), badge: '!', colour: 'list.warningForeground' };
    case 'stale':
      return { words: t('stale'), badge: '!', colour: 'list.warningForeground' };
    case 'focus':
      return { words: t('visiting'), badge: '◀', icon: 'debug-stackframe' };
    case 'present':
      return { words: t('now'), badge: '◀', colour: 'list.highlightForeground', icon: 'debug-stackframe' };
    case 'future':
      return { words: t('still to come'), colour: 'disabledForeground' };
  }
}

/** A tree item gets its badge and colour by naming this as its resource. */
export function markUri(mark: Mark): vscode.Uri {
  return vscode.Uri.from({ scheme: SCHEME, path: `/${mark}` });
}

export function registerMarks(): vscode.Disposable {
  return vscode.window.registerFileDecorationProvider({
    provideFileDecoration({ scheme, path }) {
      if (scheme !== SCHEME) return undefined;
      const { words, badge, colour } = lookOf(path.slice(1) as Mark);
      return new vscode.FileDecoration(badge, words, colour === undefined ? undefined : new vscode.ThemeColor(colour));
    },
  });
}
