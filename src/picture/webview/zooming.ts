/** How the visible span moves. Its ends are not rounded until it is drawn, so that small steps add up. */
import { clamp, contains, type Span, type Zoom } from '../canvas/picture';

/** Magnifies by `factor`, with `anchor` at this share of the width. */
export function zoomAt(zoom: Zoom, span: Span, factor: number, anchor: number, share: number): Span {
  const size = clamp((span.end - span.start) / factor, zoom.least, zoom.whole.end - zoom.whole.start);
  return within(zoom.whole, anchor - share * size, size);
}

/** Zooms in on `target` if it is visible, or else on the used part, so that zooming into 128 MiB finds the blocks. */
export function zoomToward(zoom: Zoom, span: Span, factor: number, target?: Span): Span {
  const middle = ({ start, end }: Span) => (start + end) / 2;
  const anchor = [target, zoom.used].map((each) => middle(each ?? zoom.used)).find((at) => contains(span, at));
  return zoomAt(zoom, span, factor, anchor ?? middle(span), 0.5);
}

export function zoomTo(zoom: Zoom, span: Span): Span {
  return zoomAt(zoom, span, 0.8, (span.start + span.end) / 2, 0.5);
}

/** Moves on by this share of the width. */
export function pan(zoom: Zoom, { start, end }: Span, share: number): Span {
  return within(zoom.whole, start + share * (end - start), end - start);
}

export function wholeBytes({ start, end }: Span): Span {
  return { start: Math.floor(start), end: Math.floor(start) + Math.max(1, Math.round(end - start)) };
}

function within(whole: Span, from: number, size: number): Span {
  const start = clamp(from, whole.start, whole.end - size);
  return { start, end: start + size };
}
