import { clamp } from '../canvas/picture';
import { element } from './dom';

const GAP = 6;

/** The details of the spot under the pointer or the keyboard's cursor. A screen reader speaks them. */
export class Tooltip {
  readonly root = element('div', { class: 'tooltip', role: 'status' });

  /** Shows `lines` under `around`, or above it where there is no room below. */
  show(lines: readonly string[], around: { left: number; top: number; bottom: number }): void {
    const { root } = this;
    if (root.textContent !== lines.join('')) root.replaceChildren(...lines.map((line) => element('div', {}, line)));
    const { clientWidth, clientHeight } = document.documentElement;
    const below = around.bottom + GAP + root.offsetHeight <= clientHeight;
    root.style.left = `${clamp(around.left, 4, clientWidth - root.offsetWidth - 4)}px`;
    root.style.top = `${below ? around.bottom + GAP : Math.max(0, around.top - GAP - root.offsetHeight)}px`;
  }

  hide(): void {
    this.root.replaceChildren();
  }
}
