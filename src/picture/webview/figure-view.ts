import { pointer, select } from 'd3-selection';
import { zoom as zoomGestures, zoomIdentity, type D3ZoomEvent } from 'd3-zoom';
import { t } from '../../base/messages';
import type { Point } from '../canvas/canvas';
import { clamp, type Box, type Picture, type Span, type Spot, type Zoom } from '../canvas/picture';
import { spotShape } from '../canvas/svg';
import { button, element, svgElement } from './dom';
import type { Tooltip } from './tooltip';
import { pan, wholeBytes, zoomAt, zoomTo, zoomToward } from './zooming';

export interface FigureEvents {
  /** The span has changed, so the figure needs drawing again. */
  zoomed(view: FigureView): void;
  chosen(spot: Spot): void;
  /** The pointer is dragging along a track of a picture that does not zoom. */
  scrubbed(value: number): void;
  save(picture: Picture): void;
}

/** One picture on the page, with its buttons, its pointer gestures and its keys. */
export class FigureView {
  readonly root: HTMLElement;
  picture: Picture | undefined;
  private span: Span | undefined;
  private readonly stage = element('div', { class: 'stage', tabindex: '0', role: 'application' });
  private readonly cursor = element('div', { class: 'selection', hidden: '' });
  /** Invisible. It lies over the part of the picture that the page scrolls to. */
  private readonly attention = element('div', { class: 'attention' });
  private readonly zoomButtons = element('span');
  /** The index of the spot that the keyboard is on. */
  private selected = -1;

  constructor(
    readonly id: string,
    private readonly tooltip: Tooltip,
    private readonly events: FigureEvents,
    span?: Span,
  ) {
    this.span = span;
    this.zoomButtons.append(
      button('−', () => this.zoomBy(1 / 2), t('Zoom out')),
      button('+', () => this.zoomBy(2), t('Zoom in')),
      button(t('In use'), () => this.move(() => undefined), t('Show what is in use')),
      button(t('All'), () => this.move(({ whole }) => whole), t('Show all of it to scale')),
    );
    const save = button('SVG', () => this.picture && events.save(this.picture), t('Save as SVG'));
    const tools = element('div', { class: 'tools' }, this.zoomButtons, save);
    this.root = element(
      'section',
      { 'data-id': id },
      tools,
      element('div', { class: 'frame' }, this.stage, this.cursor, this.attention),
    );
    this.listenToPointer();
    this.listenToGestures();
    this.stage.addEventListener('keydown', (event) => this.press(event));
    this.stage.addEventListener('blur', () => this.hideSelection());
  }

  /** The bytes that the user has zoomed to; undefined for the opening view. */
  get chosenSpan(): Span | undefined {
    return this.span && wholeBytes(this.span);
  }

  show(picture: Picture): void {
    if (picture === this.picture) return;
    this.picture = picture;
    this.attention.hidden = !picture.attention;
    const { width, height, shapes, spots, title, zoom } = picture;
    const children = [...shapes, ...spots.map(spotShape)];
    this.stage.replaceChildren(svgElement({ tag: 'svg', attributes: { width, height }, children }));
    this.stage.ariaLabel = title;
    this.zoomButtons.hidden = !zoom;
    if (zoom) Object.assign(this.root.dataset, zoom.shown);
    this.selected = Math.min(this.selected, spots.length - 1);
    if (!this.cursor.hidden) this.select(this.selected);
  }

  showAttention(): void {
    const box = this.picture?.attention;
    if (!box) return;
    place(this.attention, box);
    this.attention.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }

  private listenToPointer(): void {
    const { stage } = this;
    const scrub = (event: PointerEvent) => {
      const [track] = this.picture?.tracks ?? [];
      if (track) this.events.scrubbed(track.valueAt(pointer(event, stage)[0]));
    };
    stage.addEventListener('pointerdown', (event) => {
      if (event.button !== 0 || this.picture?.zoom || !this.trackAt(pointer(event, stage))) return;
      stage.setPointerCapture(event.pointerId);
      scrub(event);
    });
    stage.addEventListener('pointermove', (event) => {
      if (stage.hasPointerCapture(event.pointerId)) scrub(event);
      const point = pointer(event, stage);
      const spot = event.buttons === 0 ? this.spotAt(point) : undefined;
      const scrubs = !this.picture?.zoom && this.trackAt(point);
      stage.style.cursor = scrubs ? 'ew-resize' : (spot?.node ?? spot?.site) ? 'pointer' : '';
      if (spot) this.explain(spot, event.clientX);
      else this.tooltip.hide();
    });
    stage.addEventListener('pointerleave', () => {
      this.tooltip.hide();
      stage.style.minHeight = '';
    });
    stage.addEventListener('click', (event) => this.choose(this.spotAt(pointer(event, stage))));
    stage.addEventListener('dblclick', (event) => this.zoomOn(this.spotAt(pointer(event, stage))));
  }

  /** The wheel alone scrolls the page; with Ctrl, as a pinch sends it, it zooms. */
  private listenToGestures(): void {
    let last = zoomIdentity;
    const gestures = zoomGestures<HTMLDivElement, unknown>()
      .clickDistance(4)
      .filter((event: MouseEvent) => {
        if (!this.picture?.zoom || event.type === 'dblclick') return false;
        return event.type === 'wheel' ? event.ctrlKey || event.metaKey || event.altKey : !event.button && !!this.span;
      })
      .wheelDelta(({ deltaY, deltaMode }: WheelEvent) => clamp(-deltaY * (deltaMode ? 0.2 : 0.02), -1, 1))
      .on('zoom', ({ transform, sourceEvent }: D3ZoomEvent<HTMLDivElement, unknown>) => {
        const [factor, shift] = [transform.k / last.k, transform.x - last.x];
        last = transform;
        const source = sourceEvent as MouseEvent | TouchEvent;
        const point = pointer('touches' in source ? source.touches[0] : source, this.stage);
        const track = this.trackAt(point) ?? this.picture?.tracks[0];
        if (!track) return;
        // A figure that shrank would slip from under the pointer in the middle of a gesture.
        this.stage.style.minHeight = `${this.stage.offsetHeight}px`;
        const share = clamp((point[0] - track.box.x) / track.box.width, 0, 1);
        this.move((zoom, span) => {
          if (factor === 1) return pan(zoom, span, -shift / track.box.width);
          return zoomAt(zoom, span, factor, Math.min(track.valueAt(point[0]), span.end), share);
        });
      });
    select(this.stage).call(gestures);
  }

  private press(event: KeyboardEvent): void {
    const spots = this.picture?.spots ?? [];
    const step = (by: number) => {
      if (event.shiftKey) this.move((zoom, span) => pan(zoom, span, by / 4));
      else this.select(clamp(this.selected + by, 0, spots.length - 1));
    };
    const actions: Record<string, (() => void) | undefined> = {
      ArrowLeft: () => step(-1),
      ArrowRight: () => step(1),
      Home: () => this.select(0),
      End: () => this.select(spots.length - 1),
      Escape: () => this.select(-1),
      Enter: () => this.enter(spots[this.selected]),
      z: () => this.zoomOn(spots[this.selected]),
      '+': () => this.zoomBy(2),
      '=': () => this.zoomBy(2),
      '-': () => this.zoomBy(1 / 2),
      '0': () => this.move(() => undefined),
      a: () => this.move(({ whole }) => whole),
    };
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  private enter(spot: Spot | undefined): void {
    const [track] = this.picture?.tracks ?? [];
    if (spot && track && !this.picture?.zoom) this.events.scrubbed(track.valueAt(spot.box.x));
    else this.choose(spot);
  }

  private choose(spot: Spot | undefined): void {
    if (spot?.kind === 'crowd') this.zoomOn(spot);
    else if (spot) this.events.chosen(spot);
  }

  private select(index: number): void {
    const spot = this.picture?.spots[index];
    this.selected = index;
    if (!spot) return this.hideSelection();
    this.cursor.hidden = false;
    place(this.cursor, spot.box);
    this.cursor.scrollIntoView({ block: 'nearest' });
    this.explain(spot, this.cursor.getBoundingClientRect().left);
  }

  private hideSelection(): void {
    this.cursor.hidden = true;
    this.tooltip.hide();
  }

  private explain({ box, details }: Spot, left: number): void {
    const top = this.stage.getBoundingClientRect().top + box.y;
    this.tooltip.show(details(), { left, top, bottom: top + box.height });
  }

  private zoomBy(factor: number): void {
    this.move((zoom, span) => zoomToward(zoom, span, factor, this.picture?.spots[this.selected]?.span));
  }

  private zoomOn(spot: Spot | undefined): void {
    const target = spot?.span;
    if (target) this.move((zoom) => zoomTo(zoom, target));
  }

  private move(change: (zoom: Zoom, span: Span) => Span | undefined): void {
    const zoom = this.picture?.zoom;
    if (!zoom) return;
    this.span = change(zoom, this.span ?? zoom.shown);
    this.select(-1);
    this.events.zoomed(this);
  }

  private spotAt(point: Point): Spot | undefined {
    return this.picture?.spots.findLast(({ box }) => holds(box, point));
  }

  private trackAt(point: Point) {
    return this.picture?.tracks.find(({ box }) => holds(box, point));
  }
}

function place({ style }: HTMLElement, { x, y, width, height }: Box): void {
  Object.assign(style, { left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${height}px` });
}

function holds({ x, y, width, height }: Box, [atX, atY]: Point): boolean {
  return atX >= x && atX <= x + width && atY >= y && atY <= y + height;
}
