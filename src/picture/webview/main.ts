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

window.addEventListener('message', ({ data }: MessageEvent<ToWebview>) => {
  if (data.type !== 'language') return page?.take(data);
  useBundle(data.bundle);
  page ??= new Page(postMessage, getState() ?? { session: 0, spans: {} }, setState);
});
postMessage({ type: 'ready' });
