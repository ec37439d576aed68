/** What the extension and the webview say to each other. */
import type { Bundle } from '../../base/messages';
import type { Site } from '../../model/allocator-state';
import type { Comparison } from '../../model/comparison';
import type { Patch } from '../../model/patch';
import type { Focus } from '../../model/snapshot';
import type { Timeline } from '../../model/timeline';

export type Tab = 'map' | 'walk' | 'timeline' | 'compare';

export type ToWebview =
  /** The first message to each page. */
  | { readonly type: 'language'; readonly bundle: Bundle | undefined }
  | {
      readonly type: 'moment';
      /** Different for each session. */
      readonly session: number;
      /** The difference from the moment that was sent before. In the first message, from `undefined`. */
      readonly patch: Patch;
      /** The patch that turns the new snapshot into the snapshot of the previous stop. */
      readonly previous: Patch;
      readonly ended: boolean;
    }
  | { readonly type: 'tab'; readonly tab: Tab }
  /** The address to walk; without one the walk follows the debugger. */
  | { readonly type: 'address'; readonly address?: number }
  | { readonly type: 'timeline'; readonly timeline?: Timeline; readonly trouble?: string }
  | { readonly type: 'comparison'; readonly file: string; readonly comparison: Comparison }
  | { readonly type: 'bytes'; readonly id: string; readonly start: number; readonly values: readonly number[] }
  /** The panel has taken the keyboard back from the editor. */
  | { readonly type: 'refocus' }
  /** Asks for a `save` of everything on the tab. */
  | { readonly type: 'save' };

export type FromWebview =
  /** A hidden webview is destroyed, so this comes again each time that it is shown. */
  | { readonly type: 'ready' }
  | { readonly type: 'tab'; readonly tab: Tab }
  | { readonly type: 'reveal'; readonly node?: Focus; readonly site?: Site }
  | { readonly type: 'travel'; readonly call: number }
  /**
   * With `ask`, the extension asks the user for an address to walk. Without it, the walk follows the debugger again.
   */
  | { readonly type: 'address'; readonly ask: boolean }
  | { readonly type: 'timeline' }
  | { readonly type: 'bytes'; readonly id: string; readonly start: number; readonly length: number }
  | { readonly type: 'compare' }
  /** Without `svg` there was nothing to save. */
  | { readonly type: 'save'; readonly name: string; readonly svg?: string };

export type Post = (message: FromWebview) => void;
