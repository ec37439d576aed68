import { useBundle } from '../../base/messages';
import { Page, type Kept } from './page';
import type { FromWebview, ToWebview } from './protocol';

declare function acquireVsCodeApi(): {
  postMessage: (message: FromWebview) => void;
  getState: () => Kept | undefined;
  setState: (kept: Kept) => void;
};

const { postMessage, getState, setState } = acquireVsCodeApi();
let page: Page | undefined;

// A frame that loses the focus forgets its element, and each move through the history takes the focus for a moment.
let lastFocused: HTMLElement | undefined;
const refocus = () => lastFocused?.focus({ preventScroll: true });
document.addEventListener('focusin', ({ target }) => (lastFocused = target as HTMLElement));
window.addEventListener('focus', () => {
  if (document.activeElement === document.body) refocus();
});

window.addEventListener('message', ({ data }: MessageEvent<ToWebview>) => {
  if (data.type === 'refocus') return refocus();
  if (data.type !== 'language') return page?.take(data);
  useBundle(data.bundle);
  page ??= new Page(postMessage, getState() ?? { session: 0, spans: {} }, setState);
});

postMessage({ type: 'ready' });
