import { t } from '../../base/messages';
import { clamp, type Picture, type Span } from '../canvas/picture';
import { svgFile } from '../canvas/svg';
import { PATTERNS } from '../canvas/theme';
import { contentsOf, type Contents } from './contents';
import { button, element, setChildren, svgElement } from './dom';
import { FigureView, type FigureEvents } from './figure-view';
import { Header } from './header';
import { Model } from './model';
import type { Post, ToWebview } from './protocol';
import { Tooltip } from './tooltip';

/** What is kept while the page is hidden: each figure's zoom. */
export interface Kept {
  readonly session: number;
  readonly spans: Readonly<Record<string, Span | undefined>>;
}

/** How long the cursor waits at a call for the debugger to arrive, in milliseconds. */
const TRAVEL_PATIENCE = 3000;

export class Page {
  private readonly model = new Model();
  private readonly tooltip = new Tooltip();
  private readonly header: Header;
  private readonly main = element('main', { role: 'tabpanel' });
  private readonly notes = element('div', { class: 'notes' });
  private readonly hint = element('p', { class: 'hint' });
  private readonly compare: HTMLElement;
  private views = new Map<string, FigureView>();
  private contents: Contents = { figures: [], notes: [] };
  /** What the next frame draws: the whole tab, or only the figures being zoomed. */
  private stale: Set<FigureView | 'all'> | undefined;
  private stepped = false;
  private travelTimer: number | undefined;
  /** The questions that were sent to the extension and need not be sent again. */
  private readonly asked = new Map<string, string>();

  private readonly events: FigureEvents = {
    zoomed: (view) => {
      this.keep((this.kept = { ...this.kept, spans: { ...this.kept.spans, [view.id]: view.chosenSpan } }));
      this.redraw(view);
    },
    chosen: ({ node, site }) => (node ?? site) && this.post({ type: 'reveal', node, site }),
    // A call's column begins at its number, which arithmetic on pixels may just miss.
    scrubbed: (call) => this.travel(Math.floor(call + 1e-6)),
    save: (picture) => this.save(picture.title, [picture]),
  };

  constructor(
    private readonly post: Post,
    private kept: Kept,
    private readonly keep: (kept: Kept) => void,
  ) {
    this.header = new Header(post, this.travel.bind(this), (tab) => {
      this.take({ type: 'tab', tab });
      post({ type: 'tab', tab });
    });
    this.compare = element(
      'p',
      { class: 'row' },
      button(t('Compare a File…'), () => post({ type: 'compare' })),
    );
    const patterns = svgElement({ tag: 'svg', attributes: { class: 'patterns' }, children: [PATTERNS] });
    document.body.replaceChildren(patterns, this.header.root, this.main, this.tooltip.root);
    new ResizeObserver(() => this.redraw('all')).observe(this.main);
  }

  take(message: ToWebview): void {
    const { model } = this;
    if (message.type === 'save')
      return this.save(
        model.tab,
        [...this.views.values()].flatMap((view) => view.picture ?? []),
      );
    if (message.type === 'tab' && message.tab !== model.tab) this.main.scrollTop = 0;
    model.take(message);
    if (message.type === 'tab' || message.type === 'address') this.stepped = true;
    if (message.type === 'moment') {
      if (model.session !== this.kept.session) {
        this.keep((this.kept = { session: model.session, spans: {} }));
        this.views.clear();
      }
      if (model.destination === model.moment?.call) model.destination = undefined;
      // A first stop may follow a restart, which has a different history.
      const isFirstStop = message.previous.op === 'set';
      for (const key of this.asked.keys()) if (key !== 'timeline' || isFirstStop) this.asked.delete(key);
      this.stepped = true;
    }
    this.redraw('all');
  }

  private travel(wanted: number): void {
    const { model } = this;
    const call = clamp(wanted, 0, model.moment?.calls ?? 0);
    if (!model.canTravel || (call === model.call && !model.moment?.decision)) return;
    model.destination = call;
    this.post({ type: 'travel', call });
    clearTimeout(this.travelTimer);
    this.travelTimer = window.setTimeout(() => {
      model.destination = undefined;
      this.redraw('all');
    }, TRAVEL_PATIENCE);
    this.redraw('all');
  }

  private redraw(what: FigureView | 'all'): void {
    if (this.stale?.add(what)) return;
    const stale = (this.stale = new Set([what]));
    requestAnimationFrame(() => {
      this.stale = undefined;
      if (stale.has('all')) this.layOut();
      for (const figure of this.contents.figures) {
        const view = this.views.get(figure.id);
        if (view && (stale.has('all') || stale.has(view))) this.drawFigure(figure, view);
      }
      if (this.stepped) this.scrollToAction();
      this.stepped = false;
    });
  }

  private layOut(): void {
    const { model, notes, hint, main } = this;
    const { moment, tab } = model;
    this.header.show(model);
    this.contents = contentsOf(model, main.clientWidth);
    const viewOf = (id: string) =>
      this.views.get(id) ?? new FigureView(id, this.tooltip, this.events, this.kept.spans[id]);
    this.views = new Map(this.contents.figures.map(({ id }) => [id, viewOf(id)]));
    notes.replaceChildren(...this.contents.notes.map((note) => element('p', {}, note)));
    hint.textContent = this.contents.hint ?? '';
    const figures = [...this.views.values()].map(({ root }) => root);
    setChildren(main, [notes, ...(tab === 'compare' ? [this.compare] : []), ...figures, hint]);
    if (tab === 'timeline' && model.canTravel && this.isNew('timeline', [model.session, moment?.era, moment?.calls])) {
      this.post({ type: 'timeline' });
    }
  }

  private drawFigure({ id, draw }: Contents['figures'][number], view: FigureView): void {
    const picture = draw(this.main.clientWidth, { span: view.chosenSpan, bytes: this.model.bytes.get(id) });
    view.show(picture);
    const shown = picture.zoom?.shown;
    if (!shown || !picture.spots.some(({ kind }) => kind === 'byte') || this.model.ended) return;
    if (this.isNew(`bytes ${id}`, [shown.start, shown.end])) {
      this.post({ type: 'bytes', id, start: shown.start, length: shown.end - shown.start });
    }
  }

  /** Brings into sight the entry being explained, or else the first figure that the step changed. */
  private scrollToAction(): void {
    const explained = [...this.views.values()].find(({ picture }) => picture?.attention);
    if (explained) return explained.showAttention();
    const roots = this.contents.figures.flatMap(({ id, active }) => (active && this.views.get(id)?.root) || []);
    const top = this.main.getBoundingClientRect().top;
    const inSight = (box: DOMRect) => box.top >= top - 20 && box.bottom <= window.innerHeight + 20;
    if (!roots.some((root) => inSight(root.getBoundingClientRect()))) roots[0]?.scrollIntoView({ block: 'nearest' });
  }

  private isNew(question: string, about: readonly unknown[]): boolean {
    const isNew = this.asked.get(question) !== about.join();
    this.asked.set(question, about.join());
    return isNew;
  }

  private save(name: string, pictures: readonly Picture[]): void {
    this.post({ type: 'save', name, svg: pictures.length > 0 ? svgFile(pictures) : undefined });
  }
}
