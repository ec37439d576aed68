import { hex } from '../../base/format';
import { t } from '../../base/messages';
import { button, element } from './dom';
import type { Model } from './model';
import type { Post, Tab } from './protocol';

/** The tabs, the history slider, the walk's address box and the line that says where the debugger stands. */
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
  private readonly address = element('input', {
    type: 'text',
    spellcheck: 'false',
    placeholder: t('Follows the debugger'),
  });
  private readonly form: HTMLFormElement;
  private shownAddress: number | undefined;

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
      button('‹', t('Previous call'), () => travel(slider.valueAsNumber - 1)),
      slider,
      button('›', t('Next call'), () => travel(slider.valueAsNumber + 1)),
      this.position,
    );
    this.form = element(
      'form',
      { class: 'row' },
      element('label', {}, t('Virtual address'), this.address),
      element('button', {}, t('Walk')),
    );
    this.form.addEventListener('submit', (event) => {
      event.preventDefault();
      post({ type: 'address', text: this.address.value });
    });
    const list = element('div', { role: 'tablist' }, ...this.tabs.values());
    this.root = element('header', {}, list, this.history, this.form, this.status);
  }

  show(model: Model): void {
    const { tab, moment, ended, address, call } = model;
    for (const [name, node] of this.tabs) {
      node.ariaSelected = String(name === tab);
      node.tabIndex = name === tab ? 0 : -1;
    }
    const live = tab !== 'compare';
    const calls = moment?.calls ?? 0;
    this.history.hidden = !live || !model.canTravel || calls === 0;
    this.slider.max = String(calls);
    this.slider.value = String(call);
    this.position.textContent = this.slider.ariaValueText = t('Call {0} of {1}', call, calls);
    this.form.hidden = tab !== 'walk' || !moment?.snapshot.pageTables;
    if (address !== this.shownAddress) this.address.value = address === undefined ? '' : hex(address, 8);
    this.shownAddress = address;
    const status = ended ? t('The session has ended. This is its last state.') : (moment?.decision ?? '');
    if (this.status.textContent !== status) this.status.textContent = status;
    this.status.hidden = !live || !status;
    this.status.classList.toggle('decision', !ended);
  }
}
