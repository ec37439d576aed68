/** The tables of a page walk as cards, with arrows from each chosen entry to the next. */
import { t } from '../../base/messages';
import type { Canvas, Point } from '../canvas/canvas';
import { arrow, centre, cross, highlight } from '../canvas/parts';
import type { Box } from '../canvas/picture';
import { textWidth } from '../canvas/text';
import type { Tone } from '../canvas/theme';
import { drawFields } from './fields';
import type { Card, Entry, Stage } from './walk-stages';

/** The register that holds the address of the top table. */
export interface Register {
  readonly name: string;
  readonly value: string;
}

/** Where the parts that a step may be about were drawn. */
export interface Drawn {
  readonly fields: Box;
  readonly focus: Box | undefined;
}

const ROW = 20;
const HEAD = 38;
const REGISTER_HEIGHT = 38;
const GAP = 34;
/** A card that is narrower than this has no room for its title. */
const LEAST_CARD = 112;
/** What a row needs beside its value. */
const INDEX_ROOM = 30;

const registerWidth = ({ value }: Register): number => Math.max(84, textWidth(value, 'code') + 12);

/** Side by side where there is room; if not, one under another. */
export function drawCards(
  canvas: Canvas,
  stages: readonly Stage[],
  register: Register | undefined,
  arrows: Tone,
): Drawn {
  const left = canvas.left + (register ? registerWidth(register) + 24 : 0);
  const width = (canvas.right - left + GAP) / stages.length - GAP;
  const cards = new Cards(canvas, register, arrows);
  const fields =
    width >= Math.max(LEAST_CARD, ...stages.map(({ card }) => (card ? valueWidth(card) + INDEX_ROOM : 0)))
      ? cards.across(stages, left, width)
      : cards.down(stages);
  return { fields, focus: cards.focus };
}

class Cards {
  focus: Box | undefined = undefined;

  constructor(
    private readonly canvas: Canvas,
    private readonly register: Register | undefined,
    private readonly arrows: Tone,
  ) {}

  across(stages: readonly Stage[], left: number, width: number): Box {
    const { canvas, register } = this;
    const pitch = width + GAP;
    const places = stages.map((_, at) => ({ x: left + at * pitch, width: at === stages.length - 1 ? width : pitch }));
    if (register) canvas.text(t('virtual'), [left - 10, canvas.y + 28], { tone: 'dim', anchor: 'end' });
    const fields = drawFields(
      canvas,
      stages.map(({ field }) => field),
      places,
    );
    const top = canvas.y + 30;
    let from = register && this.drawRegister(register, canvas.left, top + HEAD - REGISTER_HEIGHT / 2);
    stages.forEach(({ card, field: { tone } }, at) => {
      if (!card) return;
      const [x, y] = [left + at * pitch, top + HEAD];
      const middle = x + Math.min(width, (places[at]?.width ?? 0) - 20) / 2 + 10;
      arrow(
        canvas,
        [
          [middle, top - 28],
          [middle, top - 1],
        ],
        tone,
        { dashed: true },
      );
      const bend = ((from?.[0] ?? 0) + x) / 2 - 3;
      if (from)
        arrow(canvas, from[1] === y ? [from, [x - 1, y]] : [from, [bend, from[1]], [bend, y], [x - 1, y]], this.arrows);
      const drawn = this.drawCard(card, tone, { x, y: top, width, height: 0 });
      from = drawn.exit;
      canvas.y = Math.max(canvas.y, drawn.bottom);
    });
    return fields;
  }

  down(stages: readonly Stage[]): Box {
    const { canvas, register } = this;
    const fields = drawFields(
      canvas,
      stages.map(({ field }) => field),
    );
    const width = Math.min(canvas.room - 26, 300);
    const left = (canvas.width - width - 26) / 2;
    let from = register && this.drawRegister(register, left + width - registerWidth(register), canvas.y + 12);
    if (register) canvas.y += 12 + REGISTER_HEIGHT;
    stages.forEach(({ card, field: { tone } }, at) => {
      if (!card) return;
      const top = canvas.y + 10;
      const side = left + width + (at % 2 === 0 ? 24 : 18);
      if (from)
        arrow(canvas, [from, [side, from[1]], [side, top + HEAD / 2], [left + width + 1, top + HEAD / 2]], this.arrows);
      const drawn = this.drawCard(card, tone, { x: left, y: top, width, height: 0 });
      from = drawn.exit;
      canvas.y = drawn.bottom;
    });
    return fields;
  }

  private drawRegister(register: Register, x: number, y: number): Point {
    const { canvas } = this;
    const { name, value } = register;
    const box = { x, y, width: registerWidth(register), height: REGISTER_HEIGHT };
    canvas.rect(box, 'handle', 4);
    canvas.centred([name], { ...box, y: y + 3, height: 16 }, { font: 'strong' });
    canvas.centred([value], { ...box, y: y + 19, height: 16 }, { font: 'code' });
    canvas.spot({ box, kind: 'cr3', details: () => [`${name} ${value}`, t('The physical address of the top table')] });
    return [x + box.width, y + box.height / 2];
  }

  /** Returns the point at which the arrow leaves the chosen entry, and the card's lower edge. */
  private drawCard(card: Card, tone: Tone, place: Box): { exit: Point; bottom: number } {
    const { canvas } = this;
    const line = (top: number, height: number) => ({ ...place, y: place.y + top, height });
    canvas.rect(line(0, HEAD + card.rows.length * ROW), 'card', 4);
    canvas.centred(card.title, line(card.subtitle ? 3 : 11, 16), { font: 'strong', tone });
    canvas.centred([card.subtitle], line(19, 16), { font: 'code' });
    const boxes = card.rows.map((_, at) => line(HEAD + at * ROW, ROW));
    const indexWidth = indexColumn(card, place.width);
    let exit = centre(place);
    card.rows.forEach((entry, at) => {
      const box = boxes[at] as Box;
      const [x, y] = centre(box);
      canvas.line(
        [
          [box.x, box.y],
          [box.x + box.width, box.y],
        ],
        'edge',
      );
      if (!entry) return [-4, 0, 4].forEach((dot) => canvas.circle([x, y + dot], 1, 'solid-dim'));
      if (entry.chosen) {
        canvas.rect(box, card.faults ? 'wound' : 'payload');
        exit = [box.x + box.width, y];
      }
      if (entry.focus) this.focus = box;
      this.drawEntry(entry, box, indexWidth);
    });
    card.rows.forEach((entry, at) => entry && highlight(canvas, boxes[at] as Box, entry));
    if (card.faults) cross(canvas, [Math.min(exit[0] + 10, canvas.width - 6), exit[1]], 'damage');
    let top = HEAD + card.rows.length * ROW + 4;
    for (const note of card.notes) {
      const style = { font: 'small', tone: card.faults ? 'damage' : 'ink' } as const;
      if (!canvas.centred(note, line(top, 16), style)) canvas.name(note[0] ?? '', line(top, 16), style);
      top += 16;
    }
    return { exit, bottom: place.y + top };
  }

  private drawEntry(entry: Entry, box: Box, indexWidth: number): void {
    const { canvas } = this;
    const style = { font: 'code', tone: entry.chosen ? 'ink' : 'dim' } as const;
    canvas.centred([`[${entry.index}]`, entry.index], { ...box, width: indexWidth }, style);
    canvas.centred(entry.value, { ...box, x: box.x + indexWidth, width: box.width - indexWidth }, style);
    canvas.spot({ box, kind: entry.kind, details: () => entry.details, node: entry.node });
  }
}

/** The values get the room that they need first. */
function indexColumn(card: Card, width: number): number {
  return Math.max(0, Math.min(width - valueWidth(card) - 9, width * 0.42));
}

function valueWidth({ rows }: Card): number {
  return Math.max(...rows.map((entry) => textWidth(entry?.value.at(-1) ?? '', 'code')));
}
