import { t } from '../../base/messages';
import { stopSentences } from '../../model/session-state';
import { translates } from '../../model/snapshot';
import { button, element } from './dom';
import type { Model } from './model';
import type { Post, Tab } from './protocol';

/** The tabs, the history slider, the walk's buttons and the line that says where the debugger stands. */
export class Header {
  readonly root: HTMLElement;
  private readonly tabs = new Map<Tab, HTMLButtonElement>();
  private readonly slider = element('input', {
    type: 'range',
    min: '0',
    'aria-label': t('Travel through the history'),
  });
  private readonly position = element('span');
  private readonly history: HTMLElement;
  private readonly status = element('p', { class: 'status', role: 'status' });
  private readonly walk: HTMLElement;
  private readonly follow: HTMLElement;

  constructor(post: Post, travel: (call: number) => void, choose: (tab: Tab) => void) {
    const names = { map: t('Memory Map'), walk: t('Page Walk'), timeline: t('Timeline'), compare: t('Compare') };
    const order = Object.keys(names) as Tab[];
    order.forEach((tab, index) => {
      const node = element('button', { type: 'button', role: 'tab' }, names[tab]);
      node.addEventListener('click', () => choose(tab));
      node.addEventListener('keydown', ({ key }) => {
        if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
        const next = order.at((index + (key === 'ArrowLeft' ? -1 : 1)) % order.length) ?? tab;
        choose(next);
        this.tabs.get(next)?.focus();
      });
      this.tabs.set(tab, node);
    });
    const { slider } = this;
    slider.addEventListener('input', () => travel(slider.valueAsNumber));
    this.history = element(
      'div',
      { class: 'row' },
      button('‹', () => travel(slider.valueAsNumber - 1), t('Previous call')),
      slider,
      button('›', () => travel(slider.valueAsNumber + 1), t('Next call')),
      this.position,
    );
    const ask = button(t('Walk an Address…'), () => post({ type: 'address', ask: true }));
    this.follow = button(t('Follow the Debugger'), () => post({ type: 'address', ask: false }));
    this.walk = element('div', { class: 'row' }, ask, this.follow);
    const list = element('div', { role: 'tablist' }, ...this.tabs.values());
    this.root = element('header', {}, list, this.history, this.walk, this.status);
  }

  show(model: Model): void {
    const { tab, moment, ended, address, call } = model;
    for (const [name, node] of this.tabs) {
      node.ariaSelected = String(name === tab);
      node.tabIndex = name === tab ? 0 : -1;
    }
    const follows = tab !== 'compare';
    const calls = moment?.calls ?? 0;
    this.history.hidden = !follows || !model.canTravel || calls === 0;
    this.slider.max = String(calls);
    this.slider.value = String(call);
    const isInside = moment?.where?.call !== undefined && model.destination === undefined;
    const position = isInside ? t('Inside call {0}', call + 1) : t('Call {0} of {1}', call, calls);
    this.position.textContent = this.slider.ariaValueText = position;
    this.walk.hidden = tab !== 'walk' || !moment || !translates(moment.snapshot);
    this.follow.hidden = address === undefined;
    const sentences = moment ? stopSentences(moment).join(' ') : '';
    const status = ended ? t('The session has ended. This is its last state.') : sentences;
    if (this.status.textContent !== status) this.status.textContent = status;
    this.status.hidden = !follows || !status;
    this.status.classList.toggle('decision', !ended);
  }
}
